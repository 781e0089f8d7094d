#include "webhook/template.hpp"

#include "support/catch.hpp"
#include "webhook/placeholders.hpp"

namespace busbar::webhook {
namespace {

std::string with_name(const std::string& name, std::string_view source, Syntax syntax) {
    const Event event{.id = 7, .device = "genset", .type = EventType::online};
    return Template(source, syntax).render(placeholder_values(event, name, "plant"));
}

std::string text_for(EventType type, std::string_view details) {
    const Event event{.type = type, .details = Json::parse(details)};
    return placeholder_values(event, "", "")["text"].text();
}

TEST_CASE("Each type of event has a text") {
    using enum EventType;
    CHECK(text_for(alarm_raised, R"({"alarm":"A03","name":"Low oil"})") ==
          "alarm A03 raised: Low oil");
    CHECK(text_for(alarm_cleared, R"({"alarm":"A03","name":null})") == "alarm A03 cleared");
    CHECK(text_for(offline, R"({"problem":"no reply"})") == "offline: no reply");
    CHECK(text_for(log, R"({"code":"E1100","text":"MODE"})") == "MODE");
    CHECK(text_for(log, R"({"code":"E1100","text":""})") == "log entry E1100");
    CHECK(text_for(command, R"({"command":"start","caller":"scada","status":"failed",
                                "error":{"message":"too late"}})") ==
          "command start from scada (failed): too late");
    CHECK(text_for(commands_refused, R"({"count":40,"caller":"scada"})") ==
          "40 commands from scada refused");
}

TEST_CASE("A value is not expanded again, and other braces stand for themselves") {
    CHECK(with_name("{id} ${HOME}", "{} {device_name} {a,b} {alarm}{", Syntax::text) ==
          "{} {id} ${HOME} {a,b} {");
}

TEST_CASE("In JSON a placeholder is text inside quotes, and a value outside them") {
    CHECK(with_name("\"\\\n\xff", R"({"a":"\"{device_name}\\","b":{device_name},"c":{"d":{id}}})",
                    Syntax::json) == R"({"a":"\"\"\\\n�\\","b":"\"\\\n�","c":{"d":7}})");
    CHECK(with_name("", R"([{alarm},"{alarm}"])", Syntax::json) == R"([null,""])");
}

TEST_CASE("A value adds no field to a form and no element to XML") {
    CHECK(with_name("a&b=c+é %", "m={device_name}", Syntax::form) == "m=a%26b%3Dc%2B%C3%A9%20%25");
    CHECK(with_name("<b>&\"\x01", "<m>{device_name}</m>", Syntax::xml) ==
          "<m>&#60;b&#62;&#38;&#34; </m>");
}

TEST_CASE("A header stays one line of ASCII") {
    const auto header = [](const std::string& name) {
        return with_name(name, "{device_name}", Syntax::header);
    };
    CHECK(header("a\r\nX-Evil: 1\n") == "a  X-Evil: 1");
    CHECK(header("Äpfel") == "=?UTF-8?Q?=C3=84pfel?="); // The example of ntfy's manual.
    CHECK(header("=?a?=") == "=?UTF-8?Q?=3D=3Fa=3F=3D?=");
}

} // namespace
} // namespace busbar::webhook
