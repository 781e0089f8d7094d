#include "model/json.hpp"

#include <algorithm>

#include "model/error.hpp"

namespace busbar {

namespace {

template <typename Wanted, typename Variant>
Wanted& as(Variant& value, const char* wanted) {
    auto* held = std::get_if<std::remove_const_t<Wanted>>(&value);
    if (held == nullptr) {
        throw Error(ErrorCode::bad_argument, std::string("expected ") + wanted);
    }
    return *held;
}

} // namespace

Json::Json() noexcept = default;
Json::Json(std::nullptr_t) noexcept {}
Json::Json(bool value) : value_(value) {}
Json::Json(Decimal value) : value_(value) {}
Json::Json(const char* value) : value_(std::string(value)) {}
Json::Json(std::string_view value) : value_(std::string(value)) {}
Json::Json(std::string value) : value_(std::move(value)) {}
Json::Json(Array items) : value_(std::move(items)) {}
Json::Json(const std::vector<std::string>& items) : value_(Array(items.begin(), items.end())) {}
Json::Json(const Json& other) = default;
Json::Json(Json&& other) noexcept = default;
Json::~Json() = default;

// Both go through a temporary, because `other` may be a part of this value.
Json& Json::operator=(const Json& other) {
    return *this = Json(other);
}

Json& Json::operator=(Json&& other) noexcept {
    auto taken = std::move(other.value_);
    value_ = std::move(taken);
    return *this;
}

Json Json::object(std::initializer_list<Member> members) {
    Json result;
    result.value_ = Object(members);
    return result;
}

Json Json::object() {
    return object({});
}

Json Json::array() {
    return Array();
}

bool Json::is_null() const {
    return std::holds_alternative<std::monostate>(value_);
}

bool Json::is_bool() const {
    return std::holds_alternative<bool>(value_);
}

bool Json::is_number() const {
    return std::holds_alternative<Decimal>(value_);
}

bool Json::is_text() const {
    return std::holds_alternative<std::string>(value_);
}

bool Json::is_array() const {
    return std::holds_alternative<Array>(value_);
}

bool Json::is_object() const {
    return std::holds_alternative<Object>(value_);
}

bool Json::boolean() const {
    return as<const bool>(value_, "true or false");
}

Decimal Json::number() const {
    return as<const Decimal>(value_, "a number");
}

std::int64_t Json::integer() const {
    const auto whole = number().to_integer();
    if (!whole) {
        throw Error(ErrorCode::bad_argument, "expected a whole number");
    }
    return *whole;
}

const std::string& Json::text() const {
    return as<const std::string>(value_, "text");
}

const Json::Array& Json::items() const {
    return as<const Array>(value_, "a list");
}

const Json::Object& Json::members() const {
    return as<const Object>(value_, "an object");
}

const Json* Json::find(std::string_view key) const {
    if (!is_object()) {
        return nullptr;
    }
    const auto found = std::ranges::find(members(), key, &Member::key);
    return found == members().end() ? nullptr : &found->value;
}

const Json& Json::operator[](std::string_view key) const {
    static const Json null;
    const Json* member = find(key);
    return member != nullptr ? *member : null;
}

Json& Json::set(std::string_view key, Json value) {
    if (auto* object = std::get_if<Object>(&value_)) {
        if (const auto old = std::ranges::find(*object, key, &Member::key); old != object->end()) {
            old->value = std::move(value);
            return *this;
        }
    }
    return add(std::string(key), std::move(value));
}

Json& Json::add(std::string key, Json value) {
    if (is_null()) {
        value_ = Object();
    }
    as<Object>(value_, "an object").push_back({std::move(key), std::move(value)});
    return *this;
}

void Json::erase(std::string_view key) {
    if (auto* object = std::get_if<Object>(&value_)) {
        std::erase_if(*object, [key](const Member& member) { return member.key == key; });
    }
}

Json& Json::push_back(Json item) {
    if (is_null()) {
        value_ = Array();
    }
    as<Array>(value_, "a list").push_back(std::move(item));
    return *this;
}

bool Json::operator==(const Json& other) const {
    if (value_.index() != other.value_.index()) {
        return false;
    }
    if (is_object()) {
        return members().size() == other.members().size() &&
               std::ranges::all_of(members(), [&other](const Member& member) {
                   const Json* twin = other.find(member.key);
                   return twin != nullptr && *twin == member.value;
               });
    }
    return is_null() || (is_bool() && boolean() == other.boolean()) ||
           (is_number() && number() == other.number()) || (is_text() && text() == other.text()) ||
           (is_array() && items() == other.items());
}

Json text_or_null(const std::string& text) {
    return text.empty() ? Json() : Json(text);
}

} // namespace busbar
