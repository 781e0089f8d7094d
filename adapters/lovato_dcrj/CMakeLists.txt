busbar_library(lovato_dcrj USES common profile)
