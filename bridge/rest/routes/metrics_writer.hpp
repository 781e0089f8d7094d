#pragma once

#include <string>
#include <string_view>

#include "model/decimal.hpp"
#include "rest/http/message.hpp"

namespace busbar::rest {

/// `name="value"`, escaped.
std::string label(std::string_view name, std::string_view value);

/// Writes Prometheus's text format, with `busbar_` before each metric's name.
class MetricsWriter {
public:
    explicit MetricsWriter(BodyWriter& writer) : writer_(writer) {}

    /// A counter if its name ends in `_total`, or else a gauge.
    void begin(std::string_view metric, std::string_view help);
    void begin_histogram(std::string_view metric, std::string_view help);
    /// Writes a sample of the metric that was begun last.
    void sample(std::string_view labels, Decimal value, std::string_view suffix = "");

private:
    void begin(std::string_view metric, std::string_view help, std::string_view type);

    BodyWriter& writer_;
    std::string name_;
};

} // namespace busbar::rest
