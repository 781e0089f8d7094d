cmake_minimum_required(VERSION 3.22)
project(busbar VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Bridges Modbus devices in electrical plants to MQTT and REST")

option(BUSBAR_WEB "Embed the dashboard and Swagger UI (needs Node.js and npm)" ON)
option(BUSBAR_TESTS "Build the unit tests" OFF)
set(BUSBAR_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/Library.cmake)

# One target a folder. Each names what it uses, so the linker holds the direction.
file(GLOB folders CONFIGURE_DEPENDS bridge/*/CMakeLists.txt adapters/*/CMakeLists.txt)
foreach(list_file IN LISTS folders)
  cmake_path(GET list_file PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

# No poll spends time in this code, but it takes memory all the same. So it is compiled for size.
foreach(target busbar busbar_catalogue busbar_common busbar_config busbar_import busbar_lovato_menu
               busbar_scan busbar_webhook busbar_yaml)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Os>)
endforeach()

include(cmake/Install.cmake)

if(BUSBAR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
