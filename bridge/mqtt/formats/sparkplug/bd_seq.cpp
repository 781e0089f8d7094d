#include "mqtt/formats/sparkplug/bd_seq.hpp"

#include <atomic>

#include "support/log.hpp"

namespace busbar::mqtt::sparkplug {
namespace {

constexpr const char* bd_seq_note = "bd_seq";

void declare_bd_seq(PayloadWriter& payload, std::uint8_t number) {
    payload.declare({"bdSeq", DataType::int64}, number);
}

std::uint64_t number_after(const store::Pending<Json>& stored) {
    try {
        const Json last = stored.get();
        return last.is_null() ? 0 : static_cast<std::uint64_t>(last.integer()) + 1;
    } catch (const Error& error) {
        log::warning("cannot read the last bdSeq, so it starts at 0: {}", error.what());
        return 0;
    }
}

} // namespace

struct BdSeq::Counter {
    explicit Counter(store::Pending<Json> note) : stored(std::move(note)) {}

    /// The client's thread waits for it before the first CONNECT.
    store::Pending<Json> stored;
    std::optional<std::uint64_t> first;
    std::atomic<std::uint8_t> present = 0;
};

BdSeq::BdSeq(const FormatContext& context, std::string node)
    : context_(context), node_(std::move(node)),
      counter_(
          std::make_shared<Counter>(context.store.note(node_, context.note_key(bd_seq_note)))) {}

SessionWill BdSeq::will() const {
    return [counter = counter_](std::uint64_t earlier_connects) {
        if (!counter->first) {
            counter->first = number_after(counter->stored);
        }
        counter->present = static_cast<std::uint8_t>(*counter->first + earlier_connects);
        PayloadWriter payload(timestamp_now());
        declare_bd_seq(payload, counter->present);
        return std::move(payload).finish(std::nullopt);
    };
}

void BdSeq::write_birth(PayloadWriter& payload) const {
    declare_bd_seq(payload, counter_->present);
}

void BdSeq::on_connected() const {
    context_.store.commit(
        {.notes = {{node_, context_.note_key(bd_seq_note), counter_->present.load()}}});
}

} // namespace busbar::mqtt::sparkplug
