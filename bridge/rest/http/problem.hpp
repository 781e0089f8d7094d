#pragma once

#include <exception>
#include <string>

#include "model/error.hpp"
#include "rest/http/message.hpp"

namespace busbar {
struct Job;
}

namespace busbar::rest {

/// An error for which HTTP has a more specific status than the usual one for its code.
class HttpError : public Error {
public:
    HttpError(int status, ErrorCode code, const std::string& message)
        : Error(code, message), status_(status) {}

    int status() const { return status_; }

private:
    int status_;
};

HttpError request_timeout_error();

/// RFC 9457 problem details. The text of an exception that is not an Error is only logged.
HttpResponse problem(const std::exception& failure, const Job* job = nullptr);

} // namespace busbar::rest
