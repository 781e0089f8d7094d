find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PahoMqttCpp REQUIRED)
find_package(spdlog REQUIRED)
find_package(utf8cpp REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/pbf_builder.hpp REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
pkg_check_modules(uchardet REQUIRED IMPORTED_TARGET uchardet)
pkg_check_modules(uriparser REQUIRED IMPORTED_TARGET liburiparser)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

find_package(yaml-cpp REQUIRED)
if(NOT TARGET yaml-cpp::yaml-cpp) # Named so from 0.8 on.
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

if(NOT TARGET utf8cpp::utf8cpp) # Named so from 4.0 on.
  add_library(utf8cpp::utf8cpp ALIAS utf8cpp)
endif()

# Asio is compiled once, in support/asio.cpp, instead of in every file that includes it.
find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
add_library(asio INTERFACE)
target_include_directories(asio SYSTEM INTERFACE ${ASIO_INCLUDE_DIR})
target_compile_definitions(asio INTERFACE ASIO_SEPARATE_COMPILATION ASIO_NO_DEPRECATED
                                          ASIO_HAS_CO_AWAIT=1 ASIO_HAS_STD_COROUTINE=1)
# Asio keeps two coroutine frames for reuse, and a poll nests ten: malloc's own cache does better.
target_compile_definitions(asio INTERFACE ASIO_DISABLE_AWAITABLE_FRAME_RECYCLING)
# Asio would choose its allocator by the order of each file's includes, and free with the wrong one.
target_compile_definitions(asio INTERFACE ASIO_HAS_STD_ALIGNED_ALLOC=1)
target_link_libraries(asio INTERFACE Threads::Threads)
