#include "profile/load/load_budget.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace busbar::profile {
namespace {

constexpr std::size_t bytes_for_a_file = std::size_t{320} << 20;
constexpr std::size_t bytes_for_a_variant = std::size_t{80} << 20;
constexpr std::size_t most_rows = 20'000;
constexpr std::size_t bytes_for_a_row = 512;

} // namespace

LoadBudget::LoadBudget(std::size_t variants)
    : left_(std::min(bytes_for_a_variant, bytes_for_a_file / variants)) {}

void LoadBudget::spend(std::size_t bytes, const yaml::Node& place) {
    if (bytes > left_) {
        place.fail("the profile is too large once its aliases, repetitions, sets and models are "
                   "written out; use fewer of them, or put its models into several files");
    }
    left_ -= bytes;
}

void LoadBudget::add_row(std::size_t bytes, const yaml::Node& place) {
    if (++rows_ > most_rows) {
        place.fail(fmt::format("a model may have at most {} points and commands", most_rows));
    }
    // Planning the reads compares each row with the others.
    spend(bytes_for_a_row + bytes + (rows_ / 8), place);
}

} // namespace busbar::profile
