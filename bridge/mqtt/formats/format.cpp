#include "mqtt/formats/format.hpp"

#include "mqtt/formats/busbar/busbar_format.hpp"
#include "mqtt/formats/home_assistant/discovery.hpp"

namespace busbar::mqtt {

std::unique_ptr<Format> make_format(const FormatContext& context) {
    const Topics topics(context.settings, context.api.name());
    std::unique_ptr<FormatExtension> extension;
    if (context.settings.home_assistant) {
        extension = std::make_unique<home_assistant::Discovery>(topics, context.settings);
    }
    return make_busbar_format(context, topics, std::move(extension));
}

} // namespace busbar::mqtt
