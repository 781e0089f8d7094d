busbar_library(common USES profile device yaml model support)
