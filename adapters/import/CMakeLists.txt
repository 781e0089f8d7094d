busbar_library(import USES profile modbus model support yaml
               HIDES PkgConfig::uchardet ${CSV_LIBRARY})
