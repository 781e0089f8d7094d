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
    VirtualLink(asio::io_context& io, VirtualBus& wire) : transceiver_(wire), signal_(io) {}

    Task<> open(Instant /*until*/) override {
        ++transceiver_.open_count;
        if (!transceiver_.reachable) {
            throw Error(ErrorCode::offline, "unreachable");
        }
        open_ = true;
        transceiver_.opened_at = transceiver_.now();
        received() = {.last_byte_at = time};
        co_return;
    }
    bool is_open() const override { return open_; }
    void close() override { open_ = false; }
    void abort() override { transceiver_.aborts += std::exchange(open_, false) ? 1 : 0; }
    void send(modbus::ByteView bytes) override {
        const auto frame =
            find_request(transceiver_.arbiter().settings().endpoint.framing, bytes).frame;
        transceiver_.sent.push_back(
            {transceiver_.now(), frame->header, frame->pdu, {bytes.begin(), bytes.end()}});
        transceiver_.on_request(transceiver_.sent.back());
    }
    bool delivered() override { return true; }
    void read_available() override {}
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

    Instant time = VirtualBus::instant({});
    Instant alarm = Instant::max();

private:
    VirtualBus& transceiver_;
    asio::steady_timer signal_;
    asio::error_code woken_;
    bool open_ = false;
};

} // namespace

struct VirtualBus::Impl {
    Task<> submit(std::uint8_t unit_id, modbus::Request request, bus::Scheduling scheduling,
                  ExchangeResult& result) {
        result.reply = co_await arbiter->exchange(unit_id, std::move(request), scheduling);
        result.at = link->time - instant({});
    }

    Task<> saturate(std::uint8_t unit_id, modbus::Request request, bus::Scheduling scheduling) {
        while (arbiter) {
            modbus::Request copy = request;
            co_await arbiter->exchange(unit_id, std::move(copy), scheduling);
        }
    }

    asio::io_context io;
    std::shared_ptr<VirtualLink> link;
    std::optional<bus::Arbiter> arbiter;
    std::multimap<Instant, std::function<void()>> events;
    std::deque<ExchangeResult> results;
};

VirtualBus::VirtualBus(const std::string& url, const std::function<void(bus::Settings&)>& adjust)
    : on_request([this](const SentFrame& request) { transmit(reply_to(request)); }),
      impl_(std::make_unique<Impl>()) {
    log::set_level(log::Level::error);
    bus::Settings settings{.id = "virtual", .endpoint = modbus::parse_url(url), .timeout = 300ms};
    if (adjust) {
        adjust(settings);
    }
    impl_->link = std::make_shared<VirtualLink>(impl_->io, *this);
    impl_->arbiter.emplace(impl_->io.get_executor(), settings, impl_->link);
}

VirtualBus::~VirtualBus() {
    impl_->events.clear();
    impl_->arbiter.reset();
    run();
}

bus::Arbiter& VirtualBus::arbiter() {
    return *impl_->arbiter;
}

Duration VirtualBus::now() const {
    return impl_->link->time - instant({});
}

Instant VirtualBus::instant(Duration time) {
    return Instant(1h) + time;
}

const VirtualBus::ExchangeResult& VirtualBus::submit(std::uint8_t unit_id, modbus::Request request,
                                                     bus::Scheduling scheduling) {
    ExchangeResult& result = impl_->results.emplace_back();
    asio::co_spawn(impl_->io, impl_->submit(unit_id, std::move(request), scheduling, result),
                   asio::detached);
    return result;
}

void VirtualBus::saturate(std::uint8_t unit_id, modbus::Request request,
                          bus::Scheduling scheduling) {
    asio::co_spawn(impl_->io, impl_->saturate(unit_id, std::move(request), scheduling),
                   asio::detached);
}

void VirtualBus::stop() {
    asio::co_spawn(impl_->io, arbiter().stop(),
                   [this](const std::exception_ptr&) { stopped_at = now(); });
}

void VirtualBus::after(Duration delay, std::function<void()> action) {
    impl_->events.emplace(impl_->link->time + delay, std::move(action));
}

void VirtualBus::run(Duration length) {
    VirtualLink& link = *impl_->link;
    auto& events = impl_->events;
    for (const Instant end = link.time + length;;) {
        impl_->io.restart();
        impl_->io.poll();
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

Bytes VirtualBus::reply_to(const SentFrame& request) const {
    const modbus::ParsedRequest parsed = modbus::parse_request(request.pdu);
    if (!parsed.read) {
        return frame(request.header, modbus::write_reply(request.pdu));
    }
    modbus::Words words(parsed.read->count);
    std::iota(words.begin(), words.end(), parsed.read->address);
    return frame(request.header, modbus::read_reply(parsed.function, words));
}

Bytes VirtualBus::frame(modbus::FrameHeader header, const modbus::Pdu& pdu) const {
    Bytes bytes;
    modbus::encode_frame(bytes, impl_->arbiter->settings().endpoint.framing, header, pdu);
    return bytes;
}

void VirtualBus::transmit(const Bytes& bytes, Duration delay) {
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

void VirtualBus::deliver(const Bytes& bytes, Duration delay) {
    // What was sent on one TCP connection does not arrive on the next.
    const bool any_connection = arbiter().settings().endpoint.framing != modbus::Framing::mbap;
    after(delay, [this, bytes, any_connection, opening = open_count] {
        VirtualLink& link = *impl_->link;
        if (link.is_open() && (any_connection || opening == open_count)) {
            link.received().bytes.insert(link.received().bytes.end(), bytes.begin(), bytes.end());
            link.received().last_byte_at = link.time;
            link.wake();
        }
    });
}

void VirtualBus::lose_link() {
    impl_->link->received().failure = "lost";
    impl_->link->wake();
}

std::int64_t VirtualBus::errors(const std::string& kind) {
    return arbiter().report().errors.at(kind);
}

std::string VirtualBus::transcript() {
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

std::optional<int> value_of(const VirtualBus::ExchangeResult& result) {
    const modbus::Pdu& pdu = result.reply.pdu;
    return pdu.size() >= 4 ? std::optional<int>(modbus::word_at(pdu, 2)) : std::nullopt;
}

} // namespace busbar::test
