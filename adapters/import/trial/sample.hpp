#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "device/session.hpp"
#include "import/trial/plausibility.hpp"

namespace busbar::importer {

struct SampledPoint {
    std::string name;
    modbus::Block block;
    modbus::Words words; ///< Empty if the device did not give them.
    std::string failure; ///< Why there are no words, such as `refused`.
    Value value;
    std::string unit;
    Verdict verdict = Verdict::unknown;
};

/// One reading of every point of a profile, in the order of their addresses.
struct Sample {
    std::vector<SampledPoint> points;

    int count(Verdict verdict) const;
    int unread() const;
    /// How many of the words are not 0.
    int filled_words() const;
};

/// Reads a device with several profiles. It sends only reads, and each request only once.
class Sampler {
public:
    explicit Sampler(device::Session& session) : session_(&session) {}

    Task<Sample> sample(profile::ProfilePtr profile);
    /// Whether the device has answered any request, if only with an exception.
    bool has_answered() const { return answered_; }
    /// The error of the last request without an answer.
    const std::string& silence() const { return silence_; }

private:
    struct BlockReply {
        modbus::Words words;
        std::string failure;
    };

    Task<BlockReply> read(modbus::Block block);
    Task<> read_run(std::span<SampledPoint> run, modbus::Block block);

    device::Session* session_;
    std::map<std::tuple<modbus::Table, int, int>, BlockReply> replies_;
    int silent_reads_ = 0; ///< Since the last answer.
    bool answered_ = false;
    std::string silence_;
};

} // namespace busbar::importer
