#pragma once

#include <optional>
#include <string>

#include "support/adapter_rig.hpp"

namespace busbar::test {

/// Takes the steps of one case on one model. Throws FileError where an expectation is not met.
class Player {
public:
    Player(const yaml::Node& test_case, const std::string& model);

    void play(const yaml::Node& step);
    /// Plays the step with one of its `usual` frames lost. False if that left the outcome open,
    /// as it may, so that the later steps cannot be judged.
    bool play_with_loss(const yaml::Node& step, AdapterRig::Loss loss, std::size_t nth,
                        const std::vector<SentFrame>& usual);

    const std::vector<SentFrame>& frames() const { return rig_.frames(); }

private:
    void prepare(const yaml::Node& step);
    /// The error, if the action failed.
    std::optional<Error> attempt(const yaml::Node& step);
    void act(const yaml::Node& step);
    void read(const yaml::Node& step);
    void expect_values(const yaml::Node& step, const Json& values);
    void run(const yaml::Node& step);
    void recognise(const yaml::Node& expected);
    void follow(const yaml::Node& expected);
    void ask(const yaml::Node& exchanges);
    void change_device(const yaml::Node& step);
    void expect_traffic(const yaml::Node& step) const;

    Json image_;
    AdapterRig rig_;
    Json last_result_;
};

} // namespace busbar::test
