busbar_library(webhook USES delivery service store yaml model support
               HIDES PkgConfig::httplib OpenSSL::SSL OpenSSL::Crypto)
