busbar_library(config USES catalogue service store mqtt webhook rest bus yaml)
