#include "lovato_menu/menu_parameter_store.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include <fmt/core.h>

#include "device/read_back.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace busbar::lovato_menu {
namespace {

using adapters::Parameter;
using adapters::ParameterType;
using adapters::RawValue;
using adapters::WordOrder;
using device::Handling;

constexpr std::uint16_t menu_register = 0x5000 - 1;
constexpr std::uint16_t submenu_register = 0x5001 - 1;
constexpr std::uint16_t number_register = 0x5002 - 1;
constexpr std::uint16_t window = 0x5004 - 1;
constexpr int window_attempts = 3;

struct ParameterLayout {
    std::string_view name;
    ParameterType type;
    std::uint16_t words;
    std::int64_t min = 0;
    std::int64_t max = -1;
};

constexpr auto layouts = std::to_array<ParameterLayout>({
    {"int16", ParameterType::i16, 1, INT16_MIN, INT16_MAX},
    {"int32", ParameterType::i32, 2, INT32_MIN, INT32_MAX},
    {"ip", ParameterType::ip, 2, 0, UINT32_MAX},
    {"text6", ParameterType::text, 3},
    {"text16", ParameterType::text, 8},
    {"text20", ParameterType::text, 10},
});

struct MenuPath {
    std::uint16_t menu = 0;
    std::optional<std::uint16_t> submenu;
    std::uint16_t number = 0;
};

/// The manuals write both `P04.02.01` and `M04.02.01`.
MenuPath parse_code(std::string_view code) {
    const bool has_letter = code.find_first_of("PpMm") == 0;
    const auto parts = text::split(code.substr(has_letter ? 1 : 0), '.');
    std::vector<std::uint16_t> numbers;
    for (const std::string_view part : parts) {
        const auto number = text::parse_integer(part);
        if (number && *number >= 1 && *number <= 0xFF &&
            part.find_first_not_of("0123456789") == std::string_view::npos) {
            numbers.push_back(static_cast<std::uint16_t>(*number));
        }
    }
    if (!has_letter || numbers.size() != parts.size() || parts.size() < 2 || parts.size() > 3) {
        throw Error(ErrorCode::bad_argument,
                    fmt::format("'{}' is no parameter code such as P01.07 or P04.02.01", code));
    }
    return {numbers.front(), numbers.size() == 3 ? std::optional(numbers[1]) : std::nullopt,
            numbers.back()};
}

std::string to_code(const MenuPath& path) {
    return path.submenu ? fmt::format("P{:02}.{:02}.{:02}", path.menu, *path.submenu, path.number)
                        : fmt::format("P{:02}.{:02}", path.menu, path.number);
}

Task<> select(device::Session& session, const Parameter& parameter) {
    const MenuPath path = parse_code(parameter.code);
    co_await session.write_register(menu_register, path.menu, Handling::selection);
    if (path.submenu) {
        co_await session.write_register(submenu_register, *path.submenu, Handling::selection);
    }
    co_await session.write_register(number_register, path.number, Handling::selection);
}

/// Any parameter may be a password, so the trace shows none.
Task<modbus::Words> read_window(device::Session& session, const Parameter& parameter) {
    for (int attempt = 1;; ++attempt) {
        co_await select(session, parameter);
        try {
            co_return co_await session.read_input(window, parameter.words,
                                                  Handling::once | Handling::secret);
        } catch (const Error& error) {
            if (error.code() != ErrorCode::no_answer || attempt == window_attempts) {
                throw;
            }
        }
    }
}

/// Settings are far smaller than 32 bits allow, so the wrong order nearly always gives the larger
/// number. None if the words do not tell.
std::optional<WordOrder> order_shown(const Parameter& parameter, const modbus::Words& words) {
    if (parameter.type != ParameterType::i32 || words[0] == words[1]) {
        return std::nullopt;
    }
    const auto size_if = [&](WordOrder order) {
        return std::abs(from_words(parameter, words, order).count);
    };
    return size_if(WordOrder::low_first) < size_if(WordOrder::high_first) ? WordOrder::low_first
                                                                          : WordOrder::high_first;
}

Task<std::optional<WordOrder>> order_shown_by(device::Session& session, Parameter witness) {
    try {
        const modbus::Words words = co_await read_window(session, witness);
        co_return order_shown(witness, words);
    } catch (const device::ExceptionReply&) {
        co_return std::nullopt;
    }
}

std::string ask_for_order(const Parameter& parameter) {
    return fmt::format("{} takes two words, and their order on this device is not certain: compare "
                       "read_parameter's 'words' with the panel, then set this device's word_order "
                       "to low_first or high_first",
                       parameter.code);
}

} // namespace

bool covers_parameter_window(const modbus::Block& block) {
    const std::uint16_t widest = std::ranges::max(layouts, {}, &ParameterLayout::words).words;
    return block.address < window + widest && block.address + block.count > window;
}

const adapters::ParameterTable& MenuParameterStore::table() const {
    static const adapters::ParameterTable none;
    return none;
}

Parameter MenuParameterStore::find(const std::string& code, const std::string& type) const {
    const MenuPath path = parse_code(text::trim(code));
    const auto* const layout =
        std::ranges::find(layouts, text::lower(type), &ParameterLayout::name);
    if (layout == layouts.end()) {
        throw Error(ErrorCode::bad_argument,
                    to_code(path) + " needs a type: int16, int32, ip, text6, text16 or text20");
    }
    return {.code = to_code(path),
            .type = layout->type,
            .words = layout->words,
            .min = layout->min,
            .max = layout->max,
            .communication = path.menu == menus_.communication};
}

WordOrder MenuParameterStore::order() const {
    return configured_.value_or(presumed_ ? presumed_->order : WordOrder::high_first);
}

Task<bool> MenuParameterStore::order_fits(device::Session& session, const Parameter& parameter,
                                          modbus::Words words) const {
    if (configured_ || !presumed_) {
        co_return configured_.has_value();
    }
    std::optional<WordOrder> shown = order_shown(parameter, words);
    if (!shown) {
        const Parameter witness = find(presumed_->witness, "int32");
        shown = co_await order_shown_by(session, witness);
    }
    co_return shown.value_or(order()) == order();
}

Task<> MenuParameterStore::require_order(device::Session& session,
                                         const Parameter& parameter) const {
    bool fits = configured_.has_value();
    if (!fits && presumed_) {
        const modbus::Words words = co_await read_window(session, parameter);
        fits = co_await order_fits(session, parameter, words);
    }
    if (!fits) {
        throw Error(ErrorCode::bad_argument, ask_for_order(parameter));
    }
}

Task<RawValue> MenuParameterStore::read(device::Session& session, const Parameter& parameter) {
    const modbus::Words words = co_await read_window(session, parameter);
    RawValue raw = from_words(parameter, words, order());
    if (parameter.words != 2) {
        co_return raw;
    }
    raw.words = words;
    // The order was checked before a write. Equal words are the same value in both orders.
    const bool as_written =
        last_write_ && last_write_->parameter.code == parameter.code && last_write_->raw == raw;
    if (!as_written && words[0] != words[1]) {
        raw.understood = co_await order_fits(session, parameter, words);
    }
    if (!raw.understood) {
        log::warning("{}", ask_for_order(parameter));
    }
    co_return raw;
}

Task<> MenuParameterStore::write(device::Session& session, const Parameter& parameter,
                                 const RawValue& raw) {
    last_write_ = WrittenParameter{parameter, raw};
    const modbus::Words words = to_words(parameter, raw, order());
    co_await select(session, parameter);
    // This is not idempotent: a second write would change the next parameter.
    co_await session.write_registers(window, words, Handling::secret);
}

Task<> MenuParameterStore::before_writing(device::Session& session,
                                          const adapters::ParameterTable& parameters,
                                          bool /*saving*/) {
    last_write_.reset();
    for (const Parameter& parameter : parameters) {
        if (parameter.words == 2) {
            co_await require_order(session, parameter);
        }
    }
}

Task<> MenuParameterStore::confirm_last_write(device::Session& session) {
    if (!last_write_) {
        co_return;
    }
    const WrittenParameter written = *last_write_;
    const device::SentWrite save{"the save", false};
    const auto read_held = [&] { return read(session, written.parameter); };
    const auto mismatch = [&](const RawValue& held) {
        return held == written.raw
                   ? std::string()
                   : "the restarted device lacks the new value of " + written.parameter.code;
    };
    co_await device::read_back(session, save, read_held, mismatch);
}

} // namespace busbar::lovato_menu
