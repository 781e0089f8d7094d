busbar_library(delivery USES service store)
