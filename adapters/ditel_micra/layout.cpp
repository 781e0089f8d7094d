#include "ditel_micra/layout.hpp"

#include <cstdlib>
#include <span>

#include "modbus/bytes.hpp"

namespace busbar::ditel_micra {
namespace {

using adapters::Parameter;

// The first digit of a signed number is 0 or 1, or one of these.
constexpr std::uint8_t minus_one = 10;
constexpr std::uint8_t minus = 11;

std::optional<int> key_of(const Parameter& setting, std::string_view key) {
    const auto* node = setting.row.find(key);
    return node != nullptr ? std::optional(static_cast<int>(node->integer(0, 7))) : std::nullopt;
}

int length_of(const Parameter& setting) {
    return key_of(setting, "digits").value_or(1);
}

std::span<std::uint8_t> own_bytes(const Parameter& setting, modbus::Bytes& bytes) {
    return std::span(bytes).subspan(setting.address % 2, length_of(setting));
}

std::optional<std::int64_t> from_digits(std::span<std::uint8_t> digits, bool is_signed) {
    const bool negative = is_signed && (digits[0] == minus_one || digits[0] == minus);
    if (negative) {
        digits[0] = digits[0] == minus_one ? 1 : 0;
    }
    std::int64_t count = 0;
    for (const auto digit : digits) {
        if (digit > 9) {
            return std::nullopt;
        }
        count = (count * 10) + digit;
    }
    return negative ? -count : count;
}

void to_digits(std::span<std::uint8_t> digits, std::int64_t count) {
    std::int64_t rest = std::abs(count);
    for (std::size_t place = digits.size(); place-- > 0; rest /= 10) {
        digits[place] = static_cast<std::uint8_t>(rest % 10);
    }
    if (count < 0) {
        digits[0] = digits[0] == 1 ? minus_one : minus;
    }
}

} // namespace

modbus::Block registers_of(const Parameter& setting) {
    const int first = setting.address / 2;
    const int last = (setting.address + length_of(setting) - 1) / 2;
    return {modbus::Table::holding, static_cast<std::uint16_t>(first),
            static_cast<std::uint16_t>(last - first + 1)};
}

std::optional<std::int64_t> unpack(const Parameter& setting, const modbus::Words& words) {
    auto bytes = modbus::to_bytes(words);
    const auto own = own_bytes(setting, bytes);
    if (const auto bit = key_of(setting, "bit")) {
        return (own[0] >> *bit) & 1;
    }
    if (own.size() == 1) {
        return own[0];
    }
    return from_digits(own, setting.min < 0);
}

void pack(const Parameter& setting, std::int64_t count, modbus::Words& words) {
    auto bytes = modbus::to_bytes(words);
    const auto own = own_bytes(setting, bytes);
    if (const auto bit = key_of(setting, "bit")) {
        own[0] = static_cast<std::uint8_t>((own[0] & ~(1 << *bit)) | (count << *bit));
    } else if (own.size() == 1) {
        own[0] = static_cast<std::uint8_t>(count);
    } else {
        to_digits(own, count);
    }
    words = modbus::to_words(bytes, words.size());
}

} // namespace busbar::ditel_micra
