#include "model/value.hpp"

#include "model/error.hpp"

namespace busbar {

Value Value::from_json(const Json& json) {
    if (json.is_null()) {
        return {};
    }
    if (json.is_bool()) {
        return json.boolean();
    }
    if (json.is_number()) {
        return json.number();
    }
    if (json.is_text()) {
        return json.text();
    }
    List texts;
    for (const Json& item : json.items()) {
        texts.push_back(item.text());
    }
    return texts;
}

Value::operator Json() const {
    if (is_number()) {
        return number();
    }
    if (is_bool()) {
        return boolean();
    }
    if (is_text()) {
        return text();
    }
    return is_list() ? Json(items()) : Json();
}

std::int64_t Value::integer() const {
    return Json(number()).integer();
}

void Value::append_to(std::string& out) const {
    if (is_number()) {
        number().append_to(out);
    } else if (is_text()) {
        append_json_string(out, text());
    } else {
        Json(*this).append_to(out);
    }
}

std::string Value::dump() const {
    std::string out;
    append_to(out);
    return out;
}

void Value::throw_expected(const char* type) {
    throw Error(ErrorCode::bad_argument, std::string("expected ") + type);
}

} // namespace busbar
