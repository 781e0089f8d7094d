file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(busbar ${sources})
set_target_properties(busbar PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(busbar PRIVATE busbar_config busbar_import busbar_scan busbar_share
                                     busbar_simulator CLI11::CLI11 PkgConfig::systemd)
