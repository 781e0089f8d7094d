#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "model/decimal.hpp"

namespace busbar {

/// A JSON value whose numbers are exact decimals and whose objects keep their order.
/// nlohmann_json parses it; its own value type would pass every number through a double.
class Json {
public:
    struct Member;
    using Array = std::vector<Json>;
    using Object = std::vector<Member>;

    static constexpr std::size_t max_nesting = 32;

    Json() noexcept;
    Json(std::nullptr_t) noexcept;
    Json(bool value);
    Json(Decimal value);
    template <std::integral Integer>
        requires(!std::same_as<Integer, bool>)
    Json(Integer value) : Json(Decimal(value)) {}
    Json(double) = delete;
    Json(const char* value);
    Json(std::string_view value);
    Json(std::string value);
    Json(Array items);
    Json(const std::vector<std::string>& items);
    template <typename T>
    Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

    // Out of line, because the variant's are slow to compile in every file.
    Json(const Json& other);
    Json(Json&& other) noexcept;
    Json& operator=(const Json& other);
    Json& operator=(Json&& other) noexcept;
    ~Json();

    static Json object(std::initializer_list<Member> members);
    static Json object();
    static Json array();
    /// Throws Error (malformed) on bad syntax, a repeated key or nesting past `max_nesting`.
    static Json parse(std::string_view text);

    bool is_null() const;
    bool is_bool() const;
    bool is_number() const;
    bool is_text() const;
    bool is_array() const;
    bool is_object() const;

    // Each throws Error (bad_argument) if the value is of another type.
    bool boolean() const;
    Decimal number() const;
    std::int64_t integer() const;
    const std::string& text() const;
    const Array& items() const;
    const Object& members() const;

    /// The member, or nullptr if there is none or this is not an object.
    const Json* find(std::string_view key) const;
    /// The member, or null.
    const Json& operator[](std::string_view key) const;
    /// Adds or replaces a member. Null becomes an object.
    Json& set(std::string_view key, Json value);
    /// Adds a member that is known to be new, without the search that `set` makes.
    Json& add(std::string key, Json value);
    void erase(std::string_view key);
    /// Null becomes an array.
    Json& push_back(Json item);

    /// Always valid JSON in valid UTF-8.
    void append_to(std::string& out) const;
    std::string dump() const;
    /// Indented, one member a line, for people and for diff.
    std::string pretty() const;

    /// The order of an object's members does not count.
    bool operator==(const Json& other) const;

private:
    std::variant<std::monostate, bool, Decimal, std::string, Array, Object> value_;
};

struct Json::Member {
    std::string key;
    Json value;
};

/// Null if `text` is empty.
Json text_or_null(const std::string& text);

/// Appends `text` as a JSON string, quotes included.
void append_json_string(std::string& out, std::string_view text);

} // namespace busbar
