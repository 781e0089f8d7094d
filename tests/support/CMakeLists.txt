add_library(adapter_rig STATIC adapter_rig.cpp image_device.cpp)
target_include_directories(adapter_rig PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(adapter_rig PUBLIC busbar_simulator busbar_catalogue busbar_device)
target_compile_options(adapter_rig PRIVATE -O0)
