#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "import/question.hpp"
#include "import/register_list.hpp"

namespace busbar::importer {

/// One way to read a list.
struct Candidate {
    RegisterList list;
    ImportOptions options;
    /// How it differs from the list as the user gave it: options such as `--order cdab`.
    std::vector<std::string> changes;
    bool needs_edit = false; ///< A change contradicts the list itself, so no option makes it.
    bool rare = false;       ///< It swaps the bytes in a register, as hardly any device does.
};

/// One candidate for each combination of answers to the questions that the list leaves open.
/// Throws as `read_list` does if a device cannot answer one of these questions.
std::vector<Candidate> candidates_of(std::string_view bytes, const std::string& file,
                                     const ImportOptions& options);

/// The same list with other word orders and other address bases.
std::vector<Candidate> alternatives_to(const Candidate& given, std::string_view bytes,
                                       const std::string& file);

} // namespace busbar::importer
