busbar_library(store USES model support yaml HIDES SQLite::SQLite3 PkgConfig::zstd)
