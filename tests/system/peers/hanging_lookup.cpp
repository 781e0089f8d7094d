// Preloaded, it makes the lookup of each name in `.test` hang while the file LOOKUP_HANGS exists.
// Otherwise such a name stands for 127.0.0.1, so no name server is ever asked.

#include <cstdlib>
#include <string_view>

#include <dlfcn.h>
#include <netdb.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved.
extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints,
                           addrinfo** found) {
    if (name != nullptr && std::string_view(name).ends_with(".test")) {
        while (access(std::getenv("LOOKUP_HANGS"), F_OK) == 0) {
            sleep(1);
        }
        name = "127.0.0.1";
    }
    const auto next = reinterpret_cast<decltype(&getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"));
    return next(name, service, hints, found);
}
