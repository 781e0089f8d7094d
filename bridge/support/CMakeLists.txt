busbar_library(support HIDES spdlog::spdlog ${CCTZ_LIBRARY} PkgConfig::uriparser utf8cpp::utf8cpp)
target_link_libraries(busbar_support PUBLIC asio fmt::fmt)
set_source_files_properties(version.cpp PROPERTIES
                            COMPILE_DEFINITIONS BUSBAR_VERSION="${PROJECT_VERSION}")
