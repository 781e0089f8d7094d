#include "service/test_genset.hpp"

#include "device/read_back.hpp"
#include "modbus/pdu.hpp"
#include "service/scripted_bus.hpp"

namespace busbar::test {
namespace {

using namespace std::chrono_literals;

constexpr int download_rows = 100;

Description genset_description() {
    return {.model = "test_genset",
            .groups = {{"live", 1s, {{.name = "voltage"}}},
                       {"status", 1s, {{.name = "alarms", .type = PointType::list}}},
                       {"panel", 1h, {{.name = "mode"}}}},
            .commands = {{.name = "start"},
                         {.name = "stop", .vital = true},
                         {.name = "set_mode",
                          .arguments = {{.name = "mode", .vital_choices = {"0"}}},
                          .shown_by = "mode"},
                         {.name = "crank"},
                         {.name = "ignored"},
                         {.name = "download",
                          .access = Access::read,
                          .procedure = true,
                          .bulk = true,
                          .interruptible = true,
                          .rows = "records"},
                         {.name = "set_clock", .access = Access::configure, .procedure = true},
                         {.name = "read_secret",
                          .access = Access::configure,
                          .procedure = true,
                          .reads_only = true,
                          .secret_result = true},
                         {.name = "wipe", .access = Access::erase}},
            .alarm_names = {{"A1", "Low oil pressure"}},
            .has_log = true};
}

Task<std::uint16_t> read_register(device::Session& session, Register address) {
    const modbus::Words words = co_await session.read_holding(address, 1);
    co_return words.at(0);
}

Value alarm_codes(unsigned bits) {
    std::vector<std::string> codes;
    for (int number = 1; bits != 0; ++number, bits >>= 1) {
        if ((bits & 1) != 0) {
            codes.push_back("A" + std::to_string(number));
        }
    }
    return codes;
}

Task<> download(device::Session& session) {
    for (int row = 0; row < download_rows; ++row) {
        session.step("reading", row, download_rows);
        co_await read_register(session, record);
        co_await session.add_row(row);
    }
}

Task<Json> write_without_effect(device::Session& session) {
    co_await session.write_register(record, 1);
    const device::SentWrite write{"the write"};
    const auto read = [&] { return read_register(session, voltage); };
    const auto mismatch = [](std::uint16_t volts) -> std::string {
        return volts == 0 ? "" : "it is on";
    };
    co_return co_await device::read_back(session, write, read, mismatch);
}

class TestGenset final : public device::Adapter {
public:
    explicit TestGenset(Description description)
        : description_(std::make_shared<Description>(std::move(description))) {}

    bool description_is_provisional() const override {
        return description_->commands.empty() && !identified_;
    }
    std::shared_ptr<const Description> description() const override { return description_; }
    std::vector<modbus::Pdu> plan(std::size_t group, bool /*ascii*/) const override {
        const auto address = static_cast<Register>(voltage + group);
        return {modbus::read_request({modbus::Table::holding, address, 1})};
    }

    Task<device::Identity> identify(device::Session& session) override {
        const std::uint16_t code = co_await read_register(session, model_code);
        if (code != test_genset_code) {
            throw Error(ErrorCode::wrong_model, "it is another model");
        }
        identified_ = true;
        co_return device::Identity();
    }

    Task<> read_group(device::Session& session, std::size_t group,
                      std::vector<Value>& values) override {
        const auto address = static_cast<Register>(voltage + group);
        const std::uint16_t word = co_await read_register(session, address);
        values.assign(1, address == alarm_bits ? alarm_codes(word) : Value(word));
    }

    Task<Json> execute(device::Session& session, std::string command, Json arguments) override {
        if (command == "read_secret") {
            const std::uint16_t secret = co_await read_register(session, model_code);
            co_return Json::object(
                {{"code", "P1"}, {"value", secret}, {"words", Json::Array{secret}}});
        }
        if (command == "ignored") {
            co_return co_await write_without_effect(session);
        }
        if (command == "set_clock") {
            const auto year =
                static_cast<std::uint16_t>(to_calendar(session.trusted_wall_clock()).year);
            co_await session.write_register(record, year);
        } else if (command == "download") {
            co_await download(session);
        } else if (command == "set_mode") {
            const auto wanted = static_cast<std::uint16_t>(arguments["mode"].integer());
            co_await session.write_register(mode, wanted, device::Handling::idempotent);
        } else {
            co_await session.write_register(command == "stop" ? stop_key : start_key, 1);
        }
        if (command == "crank") {
            co_await session.pause(5s);
            co_await session.write_register(start_key, 1);
        }
        co_return Json::object();
    }

    Task<device::LogUpdate> follow_log(device::Session& session, Json mark) override {
        const std::uint16_t count = co_await read_register(session, log_count);
        device::LogUpdate found{.mark = count};
        for (auto number = mark.is_null() ? count : mark.integer(); number < count; ++number) {
            found.entries.push_back({.code = "E" + std::to_string(number + 1)});
        }
        co_return found;
    }

private:
    std::shared_ptr<const Description> description_;
    bool identified_ = false;
};

} // namespace

std::unique_ptr<device::Adapter> make_test_genset() {
    return std::make_unique<TestGenset>(genset_description());
}

std::unique_ptr<device::Adapter> make_test_meter() {
    Description description = genset_description();
    description.commands.clear();
    return std::make_unique<TestGenset>(std::move(description));
}

} // namespace busbar::test
