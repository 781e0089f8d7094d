busbar_library(import USES profile device modbus model support yaml
               HIDES PkgConfig::uchardet ${CSV_LIBRARY})
