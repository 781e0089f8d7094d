#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "model/decimal.hpp"
#include "model/json.hpp"

namespace busbar {

/// What a point holds: a boolean, a number, a text, a list of texts, or null if it is not known.
/// Every poll makes one for each point, so the small functions are inline.
class Value {
public:
    using List = std::vector<std::string>;

    Value() = default;
    Value(std::nullptr_t) {}
    Value(bool value) : value_(value) {}
    Value(Decimal value) : value_(value) {}
    template <std::integral Integer>
        requires(!std::same_as<Integer, bool>)
    Value(Integer value) : value_(Decimal(value)) {}
    Value(double) = delete;
    Value(const char* value) : value_(std::string(value)) {}
    Value(std::string_view value) : value_(std::string(value)) {}
    Value(std::string value) : value_(std::move(value)) {}
    Value(std::optional<Decimal> value) : Value(value ? Value(*value) : Value()) {}
    Value(List items) : value_(std::move(items)) {}

    /// Throws Error (bad_argument) for an object, and for a list that holds anything but texts.
    static Value from_json(const Json& json);
    operator Json() const;

    bool is_null() const { return std::holds_alternative<std::monostate>(value_); }
    bool is_bool() const { return std::holds_alternative<bool>(value_); }
    bool is_number() const { return std::holds_alternative<Decimal>(value_); }
    bool is_text() const { return std::holds_alternative<std::string>(value_); }
    bool is_list() const { return std::holds_alternative<List>(value_); }

    // Each throws Error (bad_argument) if the value is of another type.
    bool boolean() const { return as<bool>("true or false"); }
    Decimal number() const { return as<Decimal>("a number"); }
    std::int64_t integer() const;
    const std::string& text() const { return as<std::string>("text"); }
    const List& items() const { return as<List>("a list"); }

    /// Writes the value as JSON.
    void append_to(std::string& out) const;
    std::string dump() const;

    bool operator==(const Value& other) const = default;

private:
    [[noreturn]] static void throw_expected(const char* type);

    template <typename Held>
    const Held& as(const char* type) const {
        const Held* held = std::get_if<Held>(&value_);
        if (held == nullptr) {
            throw_expected(type);
        }
        return *held;
    }

    std::variant<std::monostate, bool, Decimal, std::string, List> value_;
};

} // namespace busbar
