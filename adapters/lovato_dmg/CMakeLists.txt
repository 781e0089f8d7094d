busbar_library(lovato_dmg USES common profile)
