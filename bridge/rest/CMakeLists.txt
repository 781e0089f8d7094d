busbar_library(rest USES queries service yaml model support
               HIDES PkgConfig::httplib OpenSSL::SSL OpenSSL::Crypto)
busbar_embed(busbar_rest openapi_files ${PROJECT_SOURCE_DIR}/openapi/openapi.yaml)

if(BUSBAR_WEB)
  include(web/Web.cmake)
endif()
