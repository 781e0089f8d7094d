#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "service/scripted_bus.hpp"
#include "service/service.hpp"
#include "support/catch.hpp"
#include "support/temporary_store.hpp"

namespace busbar::test {

using Lines = std::vector<std::string>;
/// Milliseconds since the test began.
using Times = std::vector<std::int64_t>;

/// What a caller has been told about its command.
struct SubmittedJob {
    /// The last status, and the error's code if there is one: `failed expired`.
    std::string outcome() const;

    Job job;
    Lines statuses;
};

/// What a Task of the Api has come to; neither until it ends.
template <typename T>
struct Answered {
    std::optional<T> value;
    std::optional<ErrorCode> error;
};

/// The real service, arbiter and store on a virtual clock, with one device, `genset`, at unit id 1
/// of a scripted bus. The bus has the default timeout of 500 ms and one retry.
struct ServiceRig : service::Observer {
    ServiceRig();
    ~ServiceRig() override;

    ScriptedDevice& add_device(const std::string& id, int unit_id);
    /// Adds `meter2`, `meter3` and so on, ahead of the genset in the config.
    void add_meters(int count);
    void power_meters(bool powered);
    /// Starts the service, and runs it for 500 ms, in which the devices come online.
    void start();
    void stop();
    /// Stops the service, and leaves the database as it is now, as SIGKILL does.
    void crash();
    void run_for(Duration duration) { time.advance(duration); }
    service::Api& api() { return running->api(); }

    /// A request for the genset, from a caller with the access `erase`.
    static service::CommandRequest command(std::string name, Json arguments = Json());
    const SubmittedJob& submit(service::CommandRequest request);

    template <typename T>
    std::shared_ptr<Answered<T>> call(Task<T> task) {
        auto answer = std::make_shared<Answered<T>>();
        time.loop.spawn(await(std::move(task), answer));
        time.run_ready();
        return answer;
    }

    /// When the register was read or written, in the requests since the last `forget`.
    Times reads(Register address, int unit_id = 1) const;
    Times writes(Register address) const;
    /// Clears the requests, events and readings so far.
    void forget();

    void on_reading(const service::ReadingPtr& reading) override;
    void on_event(const Event& event) override;

    VirtualLoop time;
    TemporaryStore store{time};
    ScriptedBus bus;
    service::Settings settings;
    ScriptedDevice& genset = add_device("genset", 1);
    std::optional<service::Service> running;

    Lines events;   ///< `genset alarm_raised A1`, `genset command start done`
    Lines readings; ///< `genset "voltage":230`
    std::deque<SubmittedJob> jobs;

private:
    template <typename T>
    static Task<> await(Task<T> task, std::shared_ptr<Answered<T>> answer) {
        try {
            answer->value = co_await std::move(task);
        } catch (const Error& error) {
            answer->error = error.code();
        }
    }

    Times times_of(Register address, int unit_id, bool write) const;
};

} // namespace busbar::test
