busbar_library(service USES scan history store bus device modbus yaml model support)
