#pragma once

#include <exception>
#include <string>

#include "model/error.hpp"
#include "rest/http/message.hpp"

namespace busbar {
struct Job;
}

namespace busbar::rest {

/// An error for which HTTP has a more telling status than that of its code.
class HttpError : public Error {
public:
    HttpError(int status, ErrorCode code, const std::string& message)
        : Error(code, message), status_(status) {}

    int status() const { return status_; }

private:
    int status_;
};

HttpError request_timeout_error();

/// RFC 9457 problem details. The text of anything but an Error goes to the log only.
HttpResponse problem(const std::exception& failure, const Job* job = nullptr);

} // namespace busbar::rest
