#include "common/parameters/parameter_commands.hpp"
#include "support/catch.hpp"
#include "support/file.hpp"

namespace busbar::adapters {
namespace {

constexpr std::string_view document = R"(
address_base: 1
parameters:
  - {code: P01.01, name: Delay, address: 0x10, min: 0, max: 250, scale: 0.1, unit: s}
  - {code: P01.02, name: Limit, address: 0x11, min: 49, max: 99, choices: {49: off}}
  - {code: P01.03, name: Speed, address: 0x12, choices: [9600, 19200], communication: true}
  - {code: P01.04, name: Bias, address: 0x13, type: i16, min: -99, max: 99, models: {a: 5}}
  - {code: P03.02, name: Password, address: 0x20, min: 0, max: 9999, secret: true}
  - repeat: 2
    stride: 0x80
    parameters:
      - {code: "P09.{n}.05", name: "Text {n}", address: 0x100, type: text, words: 2, default: "A{n}"}
)";

ParameterTable load(std::string_view text, int firmware = 5) {
    return load_parameters(yaml::parse(text, "table.yaml"), {.model = "a", .firmware = firmware});
}

/// Has a table, and no device.
class OfflineStore final : public ParameterStore {
public:
    const ParameterTable& table() const override { return table_; }
    Task<RawValue> read(device::Session& /*session*/, const Parameter& /*parameter*/) override {
        throw std::logic_error("no device");
    }
    Task<> write(device::Session& /*session*/, const Parameter& /*parameter*/,
                 const RawValue& /*raw*/) override {
        throw std::logic_error("no device");
    }
    Task<> save(device::Session& /*session*/) override { throw std::logic_error("no device"); }

    Parameter operator[](const std::string& code) const { return find(code, ""); }

private:
    ParameterTable table_ = load(document);
};

device::Procedure procedure(const std::string& name) {
    for (device::Procedure& row : parameter_procedures(std::make_shared<OfflineStore>(), "a")) {
        if (row.info.name == name) {
            return row;
        }
    }
    throw std::logic_error("there is no procedure " + name);
}

TEST_CASE("a table repeats submenus and follows the firmware") {
    const OfflineStore store;
    CHECK(store["p9.2.5"].code == "P09.02.05");
    CHECK(store["P09.02.05"].address == 0x17F);
    CHECK(store["P09.02.05"].initial.text == "A2");
    CHECK(find_parameter(store.table(), "P01.04") != nullptr);
    CHECK(find_parameter(load(document, 4), "P01.04") == nullptr);
    CHECK(find_parameter(store.table(), "P10.10") == nullptr);
    CHECK_THROWS_AS(load("parameters: [{code: A, name: A, address: 1}]"), FileError);
    CHECK_THROWS_WITH(load("parameters: [&a {code: A, name: A, address: 1, choices: [x]}, *a]"),
                      "table.yaml:1: A is listed twice");
}

TEST_CASE("values become exact counts") {
    const OfflineStore store;
    for (int count = 0; count <= 250; ++count) {
        CHECK(to_raw(store["P01.01"], Decimal(count, -1)).count == count);
    }
    CHECK(to_raw(store["P01.01"], "2.5").count == 25);
    CHECK(to_raw(store["P01.02"], "OFF").count == 49);
    CHECK(to_raw(store["P01.02"], false).count == 49);
    CHECK(to_raw(store["P01.03"], 19200).count == 1);
    CHECK(to_words(store["P01.04"], to_raw(store["P01.04"], -15)) == modbus::Words{0xFFF1});
    CHECK(to_value(store["P01.04"], from_words(store["P01.04"], {0xFFF1})) == Json(-15));
    CHECK(to_value(store["P01.02"], {.count = 49}) == Json("off"));
}

TEST_CASE("a value that a parameter cannot hold is refused") {
    const OfflineStore store;
    const Json values = Json::parse(
        R"([25.1, -0.1, 0.05, 1e30, 1e-30, "nan", "12abc", "", null, true, [1], {"a": 1}])");
    for (const Json& value : values.items()) {
        INFO(value.dump());
        CHECK_THROWS_WITH(to_raw(store["P01.01"], value),
                          "P01.01 (Delay) takes 0 to 25 s in steps of 0.1");
    }
    CHECK_THROWS_WITH(to_raw(store["P01.02"], 49),
                      "P01.02 (Limit) takes 50 to 99 in steps of 1, or off");
    CHECK_THROWS_WITH(to_raw(store["P01.03"], 1), "P01.03 (Speed) takes 9600, 19200");
    CHECK_THROWS(to_raw(store["P09.01.05"], "a\nb"));
}

TEST_CASE("no form of a command shows a password") {
    const OfflineStore store;
    const auto shown = [&](const std::string& command, std::string_view arguments) {
        return procedure(command).mask(Json::parse(arguments)).dump();
    };
    for (const char* arguments :
         {R"({"code": "P03.02", "value": 4711})", R"({"code": "p3.2", "valeu": 4711})",
          R"({"code": "P03.O2", "value": "4711"})", R"({"value": 4711})", "[4711]"}) {
        CHECK(shown("write_parameter", arguments).find("4711") == std::string::npos);
    }
    for (const char* arguments :
         {R"({"backup": {"parameters": {"P03.02": {"value": 4711}}}})",
          R"({"backup": {"result": {"parameters": {"P3.2": 4711}}}})",
          R"({"backup": {"P03.02": 4711}})", R"({"parameters": {"P03.02": 4711}})"}) {
        CHECK(shown("restore_parameters", arguments).find("4711") == std::string::npos);
    }
    CHECK(shown("write_parameter", R"({"code": "P01.01", "value": 2})") ==
          R"({"code":"P01.01","value":2})");

    CHECK(holds_secret(store.table(), {.address = 0x1E, .count = 2}));
    CHECK_FALSE(holds_secret(store.table(), {.address = 0x1E, .count = 1}));
    CHECK_FALSE(holds_secret(store.table(), {.address = 0x20, .count = 80}));
}

TEST_CASE("a backup's value beyond the manual's range is refused unless the device held it") {
    const auto check = [](const std::string& entry) {
        procedure("restore_parameters")
            .check(Json::parse(R"({"backup": {"parameters": {"P01.01": )" + entry + "}}}"));
    };
    CHECK_THROWS_AS(check(R"({"value": 30})"), Error);
    CHECK_NOTHROW(check(R"({"value": 30, "out_of_range": true})"));
}

} // namespace
} // namespace busbar::adapters
