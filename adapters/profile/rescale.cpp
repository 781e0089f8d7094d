#include "profile/rescale.hpp"

#include <utility>

#include "profile/definition.hpp"

namespace busbar::profile {

Rescale Rescale::from_fahrenheit() {
    // Ninths never come near a half, so after rounding these digits give the exact result.
    return {.factor = {555'555'555'556, -12}, .offset = {-17'777'777'777'778, -12}, .round_to = 1};
}

Encoding rescaled(Encoding encoding, const Rescale& rescale) {
    encoding.scale = encoding.scale * rescale.factor;
    encoding.offset = encoding.offset * rescale.factor + rescale.offset;
    if (rescale.round_to) {
        encoding.round_to = rescale.round_to;
    }
    return encoding;
}

Point rescaled(Point point, const Rescales& rescales) {
    const auto found = rescales.find(point.tag);
    if (found == rescales.end() || point.info.type != PointType::number) {
        return point;
    }
    point.info.unit = found->second.unit.value_or(point.info.unit);
    if (!point.computed) {
        point.encoding = rescaled(point.encoding, found->second);
        describe_encoding(point.encoding, point.info);
    }
    return point;
}

WriteCommand rescaled(WriteCommand command, const Rescales& rescales) {
    const auto found = rescales.find(command.tag);
    if (found == rescales.end() || command.encoding.gives != PointType::number) {
        return command;
    }
    const Rescale& rescale = found->second;
    command.encoding = rescaled(command.encoding, rescale);
    if (command.argument.empty()) {
        return command;
    }
    const auto rescaled_bound = [&](std::optional<Decimal> bound) -> std::optional<Decimal> {
        if (!bound) {
            return std::nullopt;
        }
        const Decimal value = *bound * rescale.factor + rescale.offset;
        return rescale.round_to ? value.rounded(*rescale.round_to) : value;
    };
    ArgumentInfo& argument = command.info.arguments.back();
    argument.min = rescaled_bound(argument.min);
    argument.max = rescaled_bound(argument.max);
    if (rescale.factor < 0) {
        std::swap(argument.min, argument.max);
    }
    argument.unit = rescale.unit.value_or(argument.unit);
    describe_step(command.encoding, argument);
    return command;
}

} // namespace busbar::profile
