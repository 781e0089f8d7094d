#include "profile/write.hpp"

#include <fmt/core.h>

#include "device/read_back.hpp"
#include "modbus/pdu.hpp"
#include "profile/names.hpp"

namespace busbar::profile {
namespace {

void apply_index(const WriteCommand::Index& index, const Json& arguments, PreparedWrite& write) {
    const std::int64_t number = arguments[index.argument].integer();
    if (number < index.first || number > index.last) {
        throw Error(ErrorCode::bad_argument, fmt::format("'{}' must be from {} to {}",
                                                         index.argument, index.first, index.last));
    }
    write.block.address =
        static_cast<std::uint16_t>(write.block.address + ((number - index.first) * index.stride));
    write.shown_by = substitute(write.shown_by, index.argument, std::to_string(number));
}

std::optional<DeviceTime> time_in(const Value& value) {
    return value.is_text() ? parse_device_time(value.text()) : std::nullopt;
}

} // namespace

PreparedWrite prepare_write(const WriteCommand& command, const Json& arguments) {
    const Value given =
        command.argument.empty() ? command.value : Value::from_json(arguments[command.argument]);
    PreparedWrite write{command.block, given, command.info.shown_by, command.expected};
    if (command.index) {
        apply_index(*command.index, arguments, write);
    }
    write.shown_by =
        substitute(write.shown_by, command.argument, given.is_text() ? given.text() : given.dump());
    const bool choice = command.encoding.gives == PointType::choice;
    if (choice && given.is_bool()) {
        write.value = given.boolean() ? "true" : "false";
    }
    modbus::Words words(write.block.count);
    encode(command.encoding, write.value, words);
    if (write.expected.is_null()) {
        // A float reads back as the nearest float, and text without its padding.
        write.expected = choice ? given : decode(command.encoding, words);
    }
    return write;
}

Task<> send_write(device::Session& session, const WriteCommand& command, const PreparedWrite& write,
                  device::Handling handling) {
    modbus::Words words(write.block.count);
    if (shares_registers(command.encoding)) {
        words = co_await session.read(write.block, handling);
    }
    encode(command.encoding, write.value, words);

    if (command.idempotent) {
        handling = handling | device::Handling::idempotent;
    }
    if (command.unanswered) {
        handling = handling | device::Handling::unanswered;
    }
    if (command.function == modbus::function::write_coil) {
        co_await session.write_coil(write.block.address, words.front() != 0, handling);
    } else if (command.function == modbus::function::write_coils) {
        co_await session.write_coils(write.block.address, words, handling);
    } else if (command.function == modbus::function::write_register) {
        co_await session.write_register(write.block.address, words.front(), handling);
    } else {
        co_await session.write_registers(write.block.address, words, handling);
    }
}

std::function<std::string(const Value&)> mismatch_of(const device::Session& session,
                                                     const WriteCommand& command,
                                                     const PreparedWrite& write) {
    if (const auto time = time_in(write.expected); time && command.encoding.type == Type::clock) {
        return [clock = device::ClockMismatch(session, *time)](const Value& shown) mutable {
            return clock(time_in(shown));
        };
    }
    return [point = write.shown_by, expected = write.expected](const Value& shown) -> std::string {
        if (shown.is_null()) {
            return fmt::format("{} has no value. If the device cannot show this write, turn off "
                               "'read_back' in the profile",
                               point);
        }
        return shown == expected
                   ? ""
                   : fmt::format("{} is {} instead of {}", point, shown.dump(), expected.dump());
    };
}

} // namespace busbar::profile
