#pragma once

#include "mqtt/formats/busbar/request_payload.hpp"
#include "mqtt/formats/commands/reply_queue.hpp"
#include "mqtt/formats/format.hpp"
#include "queries/dispatcher.hpp"
#include "support/async/lock.hpp"

namespace busbar::mqtt {

/// Serves the requests to the bridge itself, on `request/<name>`.
class QueryResponder {
public:
    QueryResponder(const FormatContext& context, const Topics& topics);

    /// A queue of their own, so that these replies neither delay nor displace a command's result.
    delivery::MessageSource& replies() { return replies_; }

    void handle(const std::string& name, const ReceivedMessage& message);
    /// A request in progress refers to this object, so wait before destroying it.
    Task<> stop();

private:
    Task<> serve(const queries::Query& query, queries::Request request, ReplyTo reply_to);
    Task<> respond(const queries::Query& query, queries::Request request, ReplyTo reply_to);
    Task<std::vector<std::string>> rows_of(const queries::Answer& answer);
    /// One payload if it fits, and otherwise the parts.
    std::vector<std::string> payloads(const Json& reply, const std::string& list,
                                      const std::vector<std::string>& rows,
                                      const ReplyTo& reply_to) const;
    void send(std::vector<Message> messages);
    void refuse(const std::string& name, const ReplyTo& reply_to, const Error& error);

    const FormatContext& context_;
    const Topics& topics_;
    ReplyQueue replies_;
    queries::Dispatcher dispatcher_;
    async::Rate refusals_;
    int in_progress_ = 0;
    async::Signal finished_;
    /// Replies that can be large are made one at a time, so that a flood has one in memory, and
    /// each is charged before the next begins. A slow database holds up only its own requests.
    async::Lock memory_turn_{finished_};
    async::Lock database_turn_{finished_};
};

} // namespace busbar::mqtt
