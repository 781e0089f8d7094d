#include "lovato_rgk/rgk_adapter.hpp"

#include <fmt/core.h>

namespace busbar::lovato_rgk {
namespace {

using adapters::ClockWrites;

constexpr lovato_menu::SpecialMenus rgk_menus{.communication = 20, .passwords = 3};

/// The manual's worked example writes P04.02.01 with the low word first. The edition of 2013 has
/// the high word first.
constexpr lovato_menu::PresumedOrder usual_order{adapters::WordOrder::low_first, "P04.02.01"};

/// In the answer to function 07.
constexpr int engine_requested_bit = 5;

bool bit(std::int64_t bits, int position) {
    return (bits >> position & 1) != 0;
}

Value mode_of(std::int64_t status) {
    switch (status & 0xF) {
    case 1:
        return "off";
    case 2:
        return "manual";
    case 4:
        return "auto";
    case 8:
        return "test";
    default:
        return nullptr;
    }
}

/// The 610's status is listed both as one word and as two, so it may be in either.
void derive_status_of_610(profile::Readout& readout) {
    const Value words = readout.get("status_words");
    if (words.is_null()) {
        return;
    }
    const std::int64_t status = words.integer() >> 16 | words.integer();
    readout.set("mode", mode_of(status));
    readout.set("fault", bit(status, 4));
    readout.set("engine_running", bit(status, 5));
    readout.set("global_alarm", bit(status, 7));
}

/// A controller that does not measure the mains answers 0, which would read as a mains failure.
void drop_mains_zeros(profile::Readout& readout) {
    readout.clear_if([](const profile::Point& point, const Value& value) {
        return point.info.name.starts_with("mains_") &&
               (value == Value(0) || value == Value(false));
    });
}

/// Whether the controller is about to run the engine. True if it does not say.
Task<bool> may_be_starting(device::Session& session) {
    try {
        const std::uint8_t status = co_await session.read_status();
        co_return bit(status, engine_requested_bit);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::refused && error.code() != ErrorCode::no_answer) {
            throw;
        }
        co_return true;
    }
}

/// The manual gives the 610 no command to save its clock.
ClockWrites clock_writes_of(const profile::Profile& profile) {
    return profile.selector.holds("rgk610") ? ClockWrites::singly : ClockWrites::singly_and_save;
}

} // namespace

/// Saving parameters restarts the controller.
class RgkAdapter::RgkParameterStore final : public lovato_menu::MenuParameterStore {
public:
    RgkParameterStore(RgkAdapter* adapter, const profile::Profile& profile)
        : MenuParameterStore(rgk_menus, lovato_menu::word_order_of(profile), usual_order),
          adapter_(adapter) {}

    Task<> before_writing(device::Session& session, const adapters::ParameterTable& parameters,
                          bool saving) override {
        co_await MenuParameterStore::before_writing(session, parameters, saving);
        if (saving) {
            co_await adapter_->require_engine_stopped(session);
        }
    }

    Task<> save(device::Session& session) override {
        return adapter_->restart(session, "save_and_reboot");
    }

private:
    RgkAdapter* adapter_;
};

RgkAdapter::RgkAdapter(const profile::ProfilePtr& profile)
    : MenuAdapter(profile, std::make_shared<RgkParameterStore>(this, *profile),
                  clock_writes_of(*profile)),
      stand_alone_(profile->selector.holds("stand_alone")) {}

Task<> RgkAdapter::restart(device::Session& session, std::string command) {
    co_await require_engine_stopped(session);
    co_await MenuAdapter::restart(session, command);
}

void RgkAdapter::derive(profile::Readout& readout) {
    derive_status_of_610(readout);
    if (stand_alone_) {
        drop_mains_zeros(readout);
    }
}

void RgkAdapter::derive_diagnostics(profile::Readout& readout, std::uint8_t status) const {
    readout.set("fault", bit(status, 4));
    readout.set("engine_requested", bit(status, engine_requested_bit));
}

Task<> RgkAdapter::require_engine_stopped(device::Session& session) {
    const Value running = co_await read_point(session, "engine_running");
    if (running != Value(false)) {
        throw Error(ErrorCode::wrong_state,
                    fmt::format("this restarts the controller, and the engine {}; stop it first",
                                running.is_null() ? "may be running" : "is running"));
    }
    const bool starting = co_await may_be_starting(session);
    if (!starting) {
        co_return;
    }
    const Value mode = co_await read_point(session, "mode");
    if (mode != Value("off")) {
        throw Error(ErrorCode::wrong_state, "this restarts the controller, and the engine may be "
                                            "starting; set the mode to off first");
    }
}

} // namespace busbar::lovato_rgk
