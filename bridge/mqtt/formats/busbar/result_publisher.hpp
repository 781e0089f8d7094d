#pragma once

#include <deque>

#include "mqtt/formats/busbar/request_payload.hpp"
#include "mqtt/formats/busbar/result_chunker.hpp"
#include "mqtt/formats/commands/reply_queue.hpp"
#include "mqtt/formats/format.hpp"
#include "store/store.hpp"
#include "support/async/lifetime.hpp"

namespace busbar::mqtt {

/// Publishes finished jobs. A small result goes to the ReplyQueue. A large result is sent from here
/// in parts, and the rows of each part are read from the store only when the part is due.
class ResultPublisher final : public delivery::MessageSource {
public:
    struct Options {
        std::size_t first_part = 1; ///< Of a large result. It counts from 1.
        std::function<void()> done; ///< Is called when nothing is left to send.
    };

    ResultPublisher(const FormatContext& context, const Topics& topics, ReplyQueue& replies)
        : topics_(topics), api_(context.api), store_(context.store), sender_(context.sender),
          replies_(replies) {}

    /// Every subscriber sees the topic `result`, so a possible password is masked there.
    void send(const Job& job, const ReplyTo& reply_to, Options options);
    void send_refusal(const Job& job, const ReplyTo& reply_to);

    bool send_next() override;
    bool busy() const override { return !chunked_.empty(); }
    void on_disconnected() override;
    void on_retry() override { set_aside_ = false; }

private:
    struct ChunkedResult {
        Job job; ///< Without its result.
        ReplyTo reply_to;
        ResultChunker parts;
        std::size_t next_part = 0;
        int attempts_left = 0;
        std::function<void()> done;
    };

    void enqueue(const Job& job, const ReplyTo& reply_to, Options options);
    void advance();
    void fetch(ResultChunker::ItemRange range,
               std::function<void(const std::vector<std::string>&)> use);
    void stage(const std::vector<std::string>& items);
    void give_up(std::string_view reason);
    void send_without_result(const Job& job, const ReplyTo& reply_to, std::string_view reason,
                             std::function<void()> done);

    const Topics& topics_;
    service::Api& api_;
    store::Store& store_;
    MessageSender& sender_;
    ReplyQueue& replies_;

    std::deque<ChunkedResult> chunked_;
    std::deque<Message> staged_; ///< The next part of the first result.
    int unacknowledged_ = 0;
    bool fetching_ = false;
    bool set_aside_ = false; ///< The next part waits for `on_retry`.
    async::Lifetime connection_;
};

} // namespace busbar::mqtt
