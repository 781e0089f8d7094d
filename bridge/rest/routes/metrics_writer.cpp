#include "rest/routes/metrics_writer.hpp"

#include <fmt/core.h>

#include "support/text.hpp"

namespace busbar::rest {

std::string label(std::string_view name, std::string_view value) {
    std::string out = std::string(name) + "=\"";
    for (const char character : text::repair_utf8(value)) {
        if (character == '"' || character == '\\' || character == '\n') {
            out += '\\';
        }
        out += character == '\n' ? 'n' : character;
    }
    return out + '"';
}

void MetricsWriter::begin(std::string_view metric, std::string_view help) {
    begin(metric, help, metric.ends_with("_total") ? "counter" : "gauge");
}

void MetricsWriter::begin_histogram(std::string_view metric, std::string_view help) {
    begin(metric, help, "histogram");
}

void MetricsWriter::begin(std::string_view metric, std::string_view help, std::string_view type) {
    name_ = fmt::format("busbar_{}", metric);
    writer_.write(fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help, type));
}

void MetricsWriter::sample(std::string_view labels, Decimal value, std::string_view suffix) {
    writer_.write(labels.empty()
                      ? fmt::format("{}{} {}\n", name_, suffix, value.to_string())
                      : fmt::format("{}{}{{{}}} {}\n", name_, suffix, labels, value.to_string()));
}

} // namespace busbar::rest
