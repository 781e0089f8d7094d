#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/time.hpp"
#include "model/value.hpp"

/// Sparkplug B 3.0, as an edge node.
namespace busbar::mqtt::sparkplug {

/// The numbers are the specification's.
enum class DataType : std::uint32_t {
    unknown = 0,
    int8 = 1,
    int16 = 2,
    int32 = 3,
    int64 = 4,
    uint8 = 5,
    uint16 = 6,
    uint32 = 7,
    uint64 = 8,
    float64 = 10,
    boolean = 11,
    string = 12,
};

using Alias = std::uint64_t;
inline constexpr Alias no_alias = 0;

/// What a birth declares.
struct Metric {
    std::string name;
    DataType type = DataType::unknown;
    std::string unit;
    Alias alias = no_alias;

    bool operator==(const Metric&) const = default;
};

/// Encodes a payload. A value that the metric's type cannot hold is written as null.
class PayloadWriter {
public:
    /// `time` is when the message is sent.
    explicit PayloadWriter(Timestamp time);

    /// With the name and the properties, as in a birth.
    void declare(const Metric& metric, const Value& value);
    /// With the alias in place of the name.
    void report(const Metric& metric, const Value& value, Timestamp time, bool historical = false);

    bool has_metrics() const { return has_metrics_; }
    /// Only NDEATH has no `seq`.
    std::string finish(std::optional<std::uint8_t> seq) &&;

private:
    Timestamp time_;
    std::string bytes_;
    bool has_metrics_ = false;
};

/// A metric of an NCMD or a DCMD.
struct MetricWrite {
    std::string name; ///< Any bytes.
    Alias alias = no_alias;
    /// Null if the metric is null or historical. None if it holds no boolean, finite number or
    /// UTF-8 text.
    std::optional<Json> value;
};

/// Throws Error (malformed or too_large).
std::vector<MetricWrite> decode_writes(std::string_view payload);

} // namespace busbar::mqtt::sparkplug
