#pragma once

#include <array>

#include "simulator/plant/circuit.hpp"

namespace busbar::simulator {

/// An engine with its generator, the mains, and a load that a contactor gives to one of them. It
/// knows the names of an RGK's measures and counters.
class Genset final : public PlantModel {
public:
    enum class Supply { none, mains, generator };

    struct Counters {
        double seconds = 1892 * 3600;
        double partial_seconds = 214 * 3600;
        std::array<double, 3> maintenance_seconds{36 * 3600, 286 * 3600, 786 * 3600};
        double rental_seconds = 120 * 3600;
        double starts = 412;
        double failed_starts = 3;
        double closings = 377;
    };

    Genset(bool has_mains, unsigned seed);

    void advance(Duration elapsed) override;
    ValueGetter feed(std::string_view point) const override;

    /// Moves the engine on. Apart from `advance`, because the controller acts between ticks.
    void tick(Duration elapsed);
    void request(bool run);
    void connect(Supply supply);
    void set_mains(bool present);

    bool requested() const { return requested_; }
    bool running() const { return speed_ > 0.3; }
    bool ready() const { return speed_ >= 1; }
    bool mains_present() const { return mains_present_; }
    Supply supply() const { return supply_; }

    Counters& counters() { return counters_; }
    Circuit& mains() { return mains_; }
    Circuit& generator() { return generator_; }

private:
    ValueGetter engine_feed(std::string_view point) const;
    ValueGetter counter_feed(std::string_view point) const;
    ValueGetter side_feed(const Circuit& side, std::string_view point) const;
    ValueGetter load_feed(std::string_view point) const;
    double load_share() const;

    Circuit mains_;
    Circuit generator_;
    Counters counters_;
    Supply supply_ = Supply::none;
    bool mains_present_ = false;
    bool requested_ = false;
    double speed_ = 0; ///< As a share of the rated one.
    double temperature_ = 38;
    double fuel_ = 86;
};

} // namespace busbar::simulator
