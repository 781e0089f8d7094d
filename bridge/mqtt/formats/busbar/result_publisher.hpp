#pragma once

#include <deque>

#include "mqtt/formats/busbar/reply_queue.hpp"
#include "mqtt/formats/busbar/result_chunker.hpp"
#include "store/store.hpp"

namespace busbar::mqtt {

/// Publishes finished jobs. A small one goes at once. As a source it yields the parts of large
/// ones, reading a part's rows from the store only when it is due. The Asio thread only.
class ResultPublisher final : public MessageSource {
public:
    ResultPublisher(const Topics& topics, store::Store& store, Sender& sender, ReplyQueue& answers)
        : topics_(topics), store_(store), sender_(sender), answers_(answers) {}

    /// A large result starts at `first_part`, which counts from 1.
    void send(const Job& job, const ReplyTo& reply_to, std::size_t first_part = 1);

    std::optional<Message> next() override;
    bool busy() const override { return !transfers_.empty(); }
    void on_closed() override;

private:
    struct ChunkedResult {
        Job job; ///< Without its result.
        ReplyTo reply_to;
        ResultChunker parts;
        std::size_t next_part = 0;
        int attempts_left = 0;
    };

    void advance();
    void fetch(ResultChunker::Slice slice,
               std::function<void(const std::vector<std::string>&)> use);
    void stage(const std::vector<std::string>& items);
    void give_up(const Error& error);

    const Topics& topics_;
    store::Store& store_;
    Sender& sender_;
    ReplyQueue& answers_;

    std::deque<ChunkedResult> transfers_;
    std::deque<Message> staged_; ///< The first transfer's next part.
    int unacknowledged_ = 0;
    bool fetching_ = false;
    async::Lifetime connection_;
};

} // namespace busbar::mqtt
