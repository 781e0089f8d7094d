busbar_library(lovato_rgk USES lovato_menu)
