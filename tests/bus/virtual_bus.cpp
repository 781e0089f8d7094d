#include "bus/virtual_bus.hpp"

#include <deque>
#include <map>
#include <numeric>

#include <asio/co_spawn.hpp>
#include <asio/detached.hpp>
#include <asio/io_context.hpp>
#include <asio/redirect_error.hpp>
#include <asio/steady_timer.hpp>
#include <asio/use_awaitable.hpp>

#include "modbus/bytes.hpp"
#include "modbus/link.hpp"
#include "model/error.hpp"
#include "support/log.hpp"

namespace busbar::test {

using namespace std::chrono_literals;
using modbus::Bytes;

namespace {

class VirtualLink : public modbus::Link {
public:
    VirtualLink(asio::io_context& io, VirtualLine& line) : line_(line), signal_(io) {}

    Task<> open(Instant /*until*/) override {
        ++line_.openings;
        if (!line_.reachable) {
            throw Error(ErrorCode::offline, "unreachable");
        }
        open_ = true;
        inbox() = {.last_heard = time};
        co_return;
    }
    bool is_open() const override { return open_; }
    void close() override { open_ = false; }
    void abort() override { line_.aborts += std::exchange(open_, false) ? 1 : 0; }
    void send(modbus::ByteView bytes) override {
        const auto frame = find_request(line_.arbiter().settings().endpoint.framing, bytes).frame;
        line_.sent.push_back(
            {line_.now(), frame->address, frame->pdu, {bytes.begin(), bytes.end()}});
        line_.units(line_.sent.back());
    }
    bool delivered() override { return true; }
    void catch_up() override {}
    Instant now() const override { return time; }
    Task<> wait(Instant until) override {
        alarm = until;
        signal_.expires_at(Instant::max());
        return signal_.async_wait(asio::redirect_error(asio::use_awaitable, woken_));
    }
    void wake() override {
        alarm = Instant::max();
        signal_.cancel();
    }

    Instant time = VirtualLine::instant({});
    Instant alarm = Instant::max();

private:
    VirtualLine& line_;
    asio::steady_timer signal_;
    asio::error_code woken_;
    bool open_ = false;
};

} // namespace

struct VirtualLine::Parts {
    Task<> ask(std::uint8_t unit, modbus::Request request, bus::Scheduling turn, Result& result) {
        result.reply = co_await arbiter->exchange(unit, std::move(request), turn);
        result.at = link->time - instant({});
    }

    Task<> saturate(std::uint8_t unit, modbus::Request request, bus::Scheduling turn) {
        while (arbiter) {
            modbus::Request copy = request;
            co_await arbiter->exchange(unit, std::move(copy), turn);
        }
    }

    asio::io_context io;
    std::shared_ptr<VirtualLink> link;
    std::optional<bus::Arbiter> arbiter;
    std::multimap<Instant, std::function<void()>> events;
    std::deque<Result> results;
};

VirtualLine::VirtualLine(const std::string& url, const std::function<void(bus::Settings&)>& adjust)
    : units([this](const Sent& request) { transmit(reply_to(request)); }),
      parts_(std::make_unique<Parts>()) {
    log::set_level(log::Level::error);
    bus::Settings settings{.id = "line", .endpoint = modbus::parse_url(url), .timeout = 300ms};
    if (adjust) {
        adjust(settings);
    }
    parts_->link = std::make_shared<VirtualLink>(parts_->io, *this);
    parts_->arbiter.emplace(parts_->io.get_executor(), settings, parts_->link);
}

VirtualLine::~VirtualLine() {
    parts_->events.clear();
    parts_->arbiter.reset();
    run();
}

bus::Arbiter& VirtualLine::arbiter() {
    return *parts_->arbiter;
}

Duration VirtualLine::now() const {
    return parts_->link->time - instant({});
}

Instant VirtualLine::instant(Duration time) {
    return Instant(1h) + time;
}

const VirtualLine::Result& VirtualLine::ask(std::uint8_t unit, modbus::Request request,
                                            bus::Scheduling turn) {
    Result& result = parts_->results.emplace_back();
    asio::co_spawn(parts_->io, parts_->ask(unit, std::move(request), turn, result), asio::detached);
    return result;
}

void VirtualLine::saturate(std::uint8_t unit, modbus::Request request, bus::Scheduling turn) {
    asio::co_spawn(parts_->io, parts_->saturate(unit, std::move(request), turn), asio::detached);
}

void VirtualLine::stop() {
    asio::co_spawn(parts_->io, arbiter().stop(),
                   [this](const std::exception_ptr&) { stopped_at = now(); });
}

void VirtualLine::after(Duration delay, std::function<void()> action) {
    parts_->events.emplace(parts_->link->time + delay, std::move(action));
}

void VirtualLine::run(Duration length) {
    VirtualLink& link = *parts_->link;
    auto& events = parts_->events;
    for (const Instant end = link.time + length;;) {
        parts_->io.restart();
        parts_->io.poll();
        const Instant event = events.empty() ? Instant::max() : events.begin()->first;
        link.time = std::clamp(std::min(event, link.alarm), link.time, end);
        if (event <= link.time) {
            events.extract(events.begin()).mapped()();
        } else if (link.alarm <= link.time) {
            link.wake();
        } else {
            return;
        }
    }
}

Bytes VirtualLine::reply_to(const Sent& request) const {
    const modbus::ParsedRequest parsed = modbus::parse_request(request.pdu);
    if (!parsed.read) {
        return frame(request.address, modbus::write_reply(request.pdu));
    }
    modbus::Words words(parsed.read->count);
    std::iota(words.begin(), words.end(), parsed.read->address);
    return frame(request.address, modbus::read_reply(parsed.function, words));
}

Bytes VirtualLine::frame(modbus::Address address, const modbus::Pdu& pdu) const {
    Bytes bytes;
    modbus::encode_frame(bytes, parts_->arbiter->settings().endpoint.framing, address, pdu);
    return bytes;
}

void VirtualLine::transmit(const Bytes& bytes, Duration delay) {
    const Duration character = arbiter().settings().endpoint.character_time();
    if (character == Duration()) {
        deliver(bytes, delay);
        return;
    }
    delay += sent.back().at - now() + character * static_cast<int>(sent.back().frame.size());
    for (const std::uint8_t byte : bytes) {
        deliver({byte}, delay += character);
    }
}

void VirtualLine::deliver(const Bytes& bytes, Duration delay) {
    // What was sent on one TCP connection does not arrive on the next.
    const bool any_opening = arbiter().settings().endpoint.framing != modbus::Framing::mbap;
    after(delay, [this, bytes, any_opening, opening = openings] {
        VirtualLink& link = *parts_->link;
        if (link.is_open() && (any_opening || opening == openings)) {
            link.inbox().bytes.insert(link.inbox().bytes.end(), bytes.begin(), bytes.end());
            link.inbox().last_heard = link.time;
            link.wake();
        }
    });
}

void VirtualLine::lose_link() {
    parts_->link->inbox().loss = "lost";
    parts_->link->wake();
}

std::int64_t VirtualLine::errors(const std::string& kind) {
    return arbiter().report().errors.at(kind);
}

std::string VirtualLine::transcript() {
    const std::vector<bus::TracedFrame> trace = arbiter().trace();
    std::string text;
    for (const bus::TracedFrame& frame : trace) {
        text += fmt::format("{:6} ms {} {} {}\n", (frame.time - trace.front().time).count(),
                            frame.sent ? '>' : '<', frame.hex, frame.error);
    }
    return text;
}

modbus::Request read_of(std::uint16_t address, std::uint16_t count) {
    return {.pdu = modbus::read_request({modbus::Table::input, address, count}),
            .repeatable = true};
}

modbus::Request write_of(std::uint16_t address, std::uint16_t value) {
    return {.pdu = modbus::write_register_request(address, value)};
}

std::optional<int> value_of(const VirtualLine::Result& result) {
    const modbus::Pdu& pdu = result.reply.pdu;
    return pdu.size() >= 4 ? std::optional<int>(modbus::word_at(pdu, 2)) : std::nullopt;
}

} // namespace busbar::test
