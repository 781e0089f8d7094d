#include "mqtt/formats/sparkplug/payload.hpp"

#include <fmt/core.h>
#include <protozero/pbf_builder.hpp>
#include <protozero/pbf_message.hpp>

#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::mqtt::sparkplug {
namespace {

using protozero::pbf_wire_type;
using protozero::tag_and_type;

constexpr std::size_t max_writes = 16;

// The numbers of the fields in the specification's schema.
enum class PayloadField : protozero::pbf_tag_type { timestamp = 1, metrics = 2, seq = 3 };
enum class MetricField : protozero::pbf_tag_type {
    name = 1,
    alias = 2,
    timestamp = 3,
    datatype = 4,
    is_historical = 5,
    is_null = 7,
    properties = 9,
    int_value = 10,
    long_value = 11,
    float_value = 12,
    double_value = 13,
    boolean_value = 14,
    string_value = 15,
};
enum class PropertySetField : protozero::pbf_tag_type { keys = 1, values = 2 };
enum class PropertyField : protozero::pbf_tag_type { type = 1, string_value = 8 };

using PayloadBuilder = protozero::pbf_builder<PayloadField>;
using MetricBuilder = protozero::pbf_builder<MetricField>;

std::uint64_t milliseconds_of(Timestamp time) {
    return static_cast<std::uint64_t>(time.time_since_epoch().count());
}

/// A signed integer travels as its two's complement.
std::optional<std::uint64_t> long_of(const Value& value, DataType type) {
    if (!value.is_number() || (type != DataType::int64 && type != DataType::uint64)) {
        return std::nullopt;
    }
    if (type == DataType::uint64) {
        return value.number().to_unsigned();
    }
    const auto whole = value.number().to_integer();
    return whole ? std::optional(static_cast<std::uint64_t>(*whole)) : std::nullopt;
}

/// The specification advises against a datatype outside births, but Eclipse Tahu's JavaScript
/// decoder reads every value as null without it.
void add_value(MetricBuilder& out, const Metric& metric, const Value& value, Timestamp time) {
    const DataType type = metric.type;
    if (metric.alias != no_alias) {
        out.add_uint64(MetricField::alias, metric.alias);
    }
    out.add_uint64(MetricField::timestamp, milliseconds_of(time));
    out.add_uint32(MetricField::datatype, static_cast<std::uint32_t>(type));
    if (type == DataType::float64 && value.is_number()) {
        out.add_double(MetricField::double_value, value.number().to_double());
    } else if (const auto whole = long_of(value, type)) {
        out.add_uint64(MetricField::long_value, *whole);
    } else if (type == DataType::boolean && value.is_bool()) {
        out.add_bool(MetricField::boolean_value, value.boolean());
    } else if (type == DataType::string && (value.is_text() || value.is_list())) {
        out.add_string(
            MetricField::string_value,
            text::repair_utf8(value.is_text() ? value.text() : text::join(value.items(), ",")));
    } else {
        out.add_bool(MetricField::is_null, true);
    }
}

void add_unit(MetricBuilder& out, const std::string& unit) {
    protozero::pbf_builder<PropertySetField> properties(out, MetricField::properties);
    properties.add_string(PropertySetField::keys, "engUnit");
    protozero::pbf_builder<PropertyField> property(properties, PropertySetField::values);
    property.add_uint32(PropertyField::type, static_cast<std::uint32_t>(DataType::string));
    property.add_string(PropertyField::string_value, unit);
}

/// Encoders differ in whether they extend the sign of a short integer.
Decimal integer_of(std::uint64_t bits, DataType type) {
    switch (type) {
    case DataType::int8:
        return static_cast<std::int8_t>(bits);
    case DataType::int16:
        return static_cast<std::int16_t>(bits);
    case DataType::int32:
        return static_cast<std::int32_t>(bits);
    case DataType::uint8:
    case DataType::uint16:
    case DataType::uint32:
    case DataType::uint64:
        return bits;
    default:
        return static_cast<std::int64_t>(bits);
    }
}

std::optional<Json> if_finite(std::optional<Decimal> number) {
    return number ? std::optional<Json>(*number) : std::nullopt;
}

MetricWrite decode_write(protozero::pbf_message<MetricField> in) {
    MetricWrite write;
    DataType type = DataType::unknown;
    std::optional<std::uint64_t> integer;
    DataType integer_type = DataType::unknown; // A write should come without a datatype.
    bool has_no_value = false;
    while (in.next()) {
        switch (in.tag_and_type()) {
        case tag_and_type(MetricField::name, pbf_wire_type::length_delimited):
            write.name = in.get_string();
            break;
        case tag_and_type(MetricField::alias, pbf_wire_type::varint):
            write.alias = in.get_uint64();
            break;
        case tag_and_type(MetricField::datatype, pbf_wire_type::varint):
            type = static_cast<DataType>(in.get_uint32());
            break;
        case tag_and_type(MetricField::is_historical, pbf_wire_type::varint):
        case tag_and_type(MetricField::is_null, pbf_wire_type::varint):
            has_no_value = in.get_uint64() != 0 || has_no_value;
            break;
        case tag_and_type(MetricField::int_value, pbf_wire_type::varint):
            integer = in.get_uint32();
            integer_type = DataType::int32;
            break;
        case tag_and_type(MetricField::long_value, pbf_wire_type::varint):
            integer = in.get_uint64();
            integer_type = DataType::int64;
            break;
        case tag_and_type(MetricField::float_value, pbf_wire_type::fixed32):
            write.value = if_finite(Decimal::from_float(in.get_float()));
            break;
        case tag_and_type(MetricField::double_value, pbf_wire_type::fixed64):
            write.value = if_finite(Decimal::from_double(in.get_double()));
            break;
        case tag_and_type(MetricField::boolean_value, pbf_wire_type::varint):
            // protozero's get_bool looks at the first byte only, and so takes 0x80 0x00 for true.
            write.value = in.get_uint64() != 0;
            break;
        case tag_and_type(MetricField::string_value, pbf_wire_type::length_delimited): {
            const std::string words = in.get_string();
            write.value = text::is_utf8(words) ? std::optional<Json>(words) : std::nullopt;
            break;
        }
        default:
            in.skip();
        }
    }
    if (has_no_value) {
        write.value = Json();
    } else if (integer && write.value) {
        write.value.reset(); // Two values leave it open which one is meant.
    } else if (integer) {
        write.value = integer_of(*integer, type == DataType::unknown ? integer_type : type);
    }
    return write;
}

} // namespace

PayloadWriter::PayloadWriter(Timestamp time) : time_(time) {
    PayloadBuilder(bytes_).add_uint64(PayloadField::timestamp, milliseconds_of(time));
}

void PayloadWriter::declare(const Metric& metric, const Value& value) {
    PayloadBuilder payload(bytes_);
    MetricBuilder out(payload, PayloadField::metrics);
    out.add_string(MetricField::name, metric.name);
    add_value(out, metric, value, time_);
    if (!metric.unit.empty()) {
        add_unit(out, metric.unit);
    }
    has_metrics_ = true;
}

void PayloadWriter::report(const Metric& metric, const Value& value, Timestamp time,
                           bool historical) {
    PayloadBuilder payload(bytes_);
    MetricBuilder out(payload, PayloadField::metrics);
    add_value(out, metric, value, time);
    if (historical) {
        out.add_bool(MetricField::is_historical, true);
    }
    has_metrics_ = true;
}

std::string PayloadWriter::finish(std::optional<std::uint8_t> seq) && {
    if (seq) {
        PayloadBuilder(bytes_).add_uint64(PayloadField::seq, *seq);
    }
    return std::move(bytes_);
}

std::vector<MetricWrite> decode_writes(std::string_view payload) {
    std::vector<MetricWrite> writes;
    try {
        protozero::pbf_message<PayloadField> in(payload.data(), payload.size());
        while (in.next(PayloadField::metrics, pbf_wire_type::length_delimited)) {
            if (writes.size() == max_writes) {
                throw Error(ErrorCode::too_large,
                            fmt::format("the payload has more than {} metrics", max_writes));
            }
            writes.push_back(decode_write(in.get_message()));
        }
    } catch (const protozero::exception&) {
        throw Error(ErrorCode::malformed, "the payload is not a Sparkplug B payload");
    }
    return writes;
}

} // namespace busbar::mqtt::sparkplug
