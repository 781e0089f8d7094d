#include "profile/names.hpp"

#include <map>

#include <fmt/core.h>

#include "support/file.hpp"
#include "support/text.hpp"

namespace busbar::profile {
namespace {

constexpr std::size_t longest_name = 100;

bool is_phase(std::string_view word) {
    return word == "l1" || word == "l2" || word == "l3";
}

std::string_view spelling_of(std::string_view word) {
    static const std::map<std::string_view, std::string_view> spellings{
        {"l1", "L1"},  {"l2", "L2"},   {"l3", "L3"},   {"n", "N"},   {"ln", "L-N"},
        {"ll", "L-L"}, {"thd", "THD"}, {"gps", "GPS"}, {"ac", "AC"}, {"dc", "DC"},
        {"id", "ID"},  {"fft", "FFT"}, {"plc", "PLC"}, {"ok", "OK"}};
    return spellings.contains(word) ? spellings.at(word) : word;
}

} // namespace

void Origin::fail(const std::string& cause) const {
    throw FileError(file, line, cause);
}

std::string substitute(std::string_view text, std::string_view name, std::string_view value) {
    return text::replaced(text, fmt::format("{{{}}}", name), value);
}

void check_name(const std::string& name, std::string_view what, const Origin& origin) {
    if (name.find('{') != std::string::npos) {
        origin.fail(fmt::format("no 'repeat' fills the placeholder in '{}'", name));
    }
    if (!text::is_id(name) || name.find('-') != std::string::npos || name.size() > longest_name) {
        origin.fail(fmt::format("the {} name '{}' must be of a-z, 0-9 and _, at most {} of them",
                                what, name, longest_name));
    }
}

std::string label_for(std::string_view name) {
    std::string label;
    std::string_view before;
    for (const std::string_view word : text::split(name, '_')) {
        if (word.empty()) {
            continue;
        }
        if (!label.empty()) {
            label += is_phase(before) && is_phase(word) ? '-' : ' ';
        }
        label += spelling_of(word);
        before = word;
    }
    if (!label.empty() && label[0] >= 'a' && label[0] <= 'z') {
        label[0] = static_cast<char>(label[0] - 'a' + 'A');
    }
    return label;
}

} // namespace busbar::profile
