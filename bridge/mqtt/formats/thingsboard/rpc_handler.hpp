#pragma once

#include "mqtt/formats/commands/command_gate.hpp"
#include "mqtt/formats/thingsboard/device_sessions.hpp"
#include "mqtt/formats/thingsboard/rpc.hpp"

namespace busbar::mqtt::thingsboard {

/// For ConnectOptions. Any thread may call it.
Importance importance_of_rpc(const ReceivedMessage& message, const service::Api& api);

/// Turns RPCs into jobs, and replies with the finished jobs.
///
/// When a device's session opens, ThingsBoard sends the RPCs that have no reply again, and does not
/// mark them as duplicates. Such an RPC gets its first job, also after a restart of the bridge.
/// ThingsBoard also reuses ids. So an RPC is forgotten once it has a reply, and a reply goes only
/// to the connection that has asked.
class RpcHandler {
public:
    RpcHandler(const FormatContext& context, const SessionLimits& limits, DeviceSessions& sessions,
               PacedQueue& results, PacedQueue& refusals);

    void handle(const ReceivedMessage& message);

private:
    struct Unanswered {
        std::string device;
        std::uint64_t fingerprint = 0;
        std::uint64_t session = 0; ///< In which it last arrived; 0 if that was in an earlier run.
        std::string job;           ///< Empty until the job has begun.
    };
    using UnansweredPtr = std::shared_ptr<Unanswered>;

    void load_unanswered();
    void run(Rpc rpc, const ReceivedMessage& message);
    service::Api::JobHandler job_handler(Rpc rpc, UnansweredPtr unanswered, bool is_repeat);
    void reply(const Rpc& rpc, Job job, const UnansweredPtr& unanswered);
    void forget(const UnansweredPtr& unanswered);
    void forget_abandoned();

    const FormatContext& context_;
    const SessionLimits& limits_;
    DeviceSessions& sessions_;
    PacedQueue& results_;
    PacedQueue& refusals_;
    CommandGate gate_{context_};
    /// A note under this key has a job's id in the place of a device, and holds its RPC.
    const std::string note_key_ = context_.note_key("thingsboard_rpc");
    std::set<UnansweredPtr> unanswered_;
    bool loaded_ = false;
    bool unreadable_logged_ = false;
    async::Timer forget_timer_{context_.loop, [this] { forget_abandoned(); }};
    async::Lifetime lifetime_;
};

} // namespace busbar::mqtt::thingsboard
