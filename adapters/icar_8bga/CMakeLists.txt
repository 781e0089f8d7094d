busbar_library(icar_8bga USES lovato_menu)
