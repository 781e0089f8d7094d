busbar_library(delivery USES service store HIDES OpenSSL::SSL)
