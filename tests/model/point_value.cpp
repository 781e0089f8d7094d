#include "model/error.hpp"
#include "model/value.hpp"
#include "support/catch.hpp"

namespace busbar {
namespace {

TEST_CASE("each type of a point's value is written as JSON, and converts both ways") {
    const std::vector<std::pair<Value, std::string>> cases{
        {nullptr, "null"},
        {false, "false"},
        {Decimal(2301, -1), "230.1"},
        {"a \"b\"", R"("a \"b\"")"},
        {Value::List{}, "[]"},
        {Value::List{"A01", "A02"}, R"(["A01","A02"])"}};
    for (const auto& [value, json] : cases) {
        CHECK(value.dump() == json);
        CHECK(Json(value).dump() == json);
        CHECK(Value::from_json(Json::parse(json)) == value);
    }
}

TEST_CASE("a point's value never passes for another type") {
    CHECK(Value(Decimal(10, -1)) == Value(1));
    CHECK(Value(0) != Value(false));
    CHECK(Value() != Value(false));
    CHECK_THROWS_AS(Value().boolean(), Error);
    CHECK_THROWS_AS(Value("1").number(), Error);
    CHECK_THROWS_AS(Value(Decimal(15, -1)).integer(), Error);
    CHECK_THROWS_AS(Value::from_json(Json::object()), Error);
    CHECK_THROWS_AS(Value::from_json(Json::parse("[1]")), Error);
}

} // namespace
} // namespace busbar
