busbar_library(ditel_micra USES common profile)
