// Asio's own compiled part: see ASIO_SEPARATE_COMPILATION in cmake/Dependencies.cmake.

#include <asio/impl/src.hpp>
