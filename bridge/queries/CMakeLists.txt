busbar_library(queries USES service model support)
