#include "import/trial/candidates.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "import/notation/type_names.hpp"
#include "profile/load/words.hpp"

namespace busbar::importer {
namespace {

using profile::ByteOrder;

Candidate with_option(const Candidate& before, const std::string& option,
                      const std::string& value) {
    Candidate next{.options = before.options, .changes = before.changes, .rare = before.rare};
    next.changes.push_back(option + ' ' + value);
    next.rare = next.rare || value == "badc" || value == "dcba";
    if (option == "--address-base" || option == "--radix") {
        (option == "--radix" ? next.options.radix : next.options.address_base) = std::stoi(value);
    } else if (option == "--table") {
        next.options.table = value;
    } else {
        (option == "--order" ? next.options.order : next.options.gain) = value;
    }
    return next;
}

/// Reads the list with the candidate's options, and follows each answer to a question.
void expand(Candidate candidate, std::string_view bytes, const std::string& file,
            std::vector<Candidate>& found) {
    std::vector<Question> questions;
    try {
        candidate.list = read_list(bytes, file, candidate.options);
        found.push_back(std::move(candidate));
        return;
    } catch (const OpenQuestions& open) {
        questions = open.questions();
    } catch (const FileError&) {
        if (candidate.changes.empty()) {
            throw;
        }
        return; // With these answers, the list has no usable row.
    }
    const Question first = questions.front();
    std::erase_if(questions, [](const Question& question) { return !question.answers.empty(); });
    if (!questions.empty()) {
        throw OpenQuestions(file, questions);
    }
    for (const std::string& answer : first.answers) {
        expand(with_option(candidate, first.option, answer), bytes, file, found);
    }
}

/// Adds the candidate with its long values swapped, by `--order` if that has the same effect.
void add_swapped(const Candidate& before, ByteOrder swap, std::string_view bytes,
                 const std::string& file, std::vector<Candidate>& found) {
    Candidate edited = before;
    std::optional<ByteOrder> order;
    for (Register& entry : edited.list.registers) {
        if (has_word_order(entry.encoding)) {
            order = entry.encoding.order = swapped(entry.encoding.order, swap);
        }
    }
    if (!order) {
        return;
    }
    const std::string name(profile::order_words.of(*order));
    Candidate by_option = with_option(before, "--order", name);
    by_option.list = read_list(bytes, file, by_option.options);
    const std::string& model = before.options.model;
    if (result_of(by_option.list, model).profile == result_of(edited.list, model).profile) {
        found.push_back(std::move(by_option));
        return;
    }
    edited.changes.push_back("the word order " + name);
    edited.needs_edit = true;
    edited.rare = by_option.rare;
    found.push_back(std::move(edited));
}

/// A configuration has no option for its addresses.
void add_shifted(const Candidate& given, int shift, std::vector<Candidate>& found) {
    Candidate edited = given;
    edited.list.address_base += shift;
    edited.changes.push_back(fmt::format("an address base that makes each address {} by 1",
                                         shift > 0 ? "lower" : "higher"));
    edited.needs_edit = true;
    // A profile's `address_base` is not negative.
    for (Register& entry : edited.list.registers) {
        entry.address -= edited.list.address_base;
        if (entry.exponent_address) {
            *entry.exponent_address -= edited.list.address_base;
        }
        if (entry.address < 0 || entry.address + entry.encoding.length > 0x10000) {
            return;
        }
    }
    edited.list.address_base = 0;
    found.push_back(std::move(edited));
}

} // namespace

std::vector<Candidate> candidates_of(std::string_view bytes, const std::string& file,
                                     const ImportOptions& options) {
    std::vector<Candidate> found;
    expand({.options = options}, bytes, file, found);
    if (found.empty()) {
        read_list(bytes, file, options); // It throws the questions.
    }
    return found;
}

std::vector<Candidate> alternatives_to(const Candidate& given, std::string_view bytes,
                                       const std::string& file) {
    const Candidate start{.list = given.list, .options = given.options};
    std::vector<Candidate> bases{start};
    if (const std::optional<int> base = given.list.base_option) {
        // 30013 may be a plain number, and a plain number may be a table and a register.
        const int first = static_cast<int>(given.list.registers.front().address / 10'000 * 10'000);
        for (const int other : std::set{*base % 2 == 0 ? *base + 1 : *base - 1, 0, 1,
                                        *base <= 1 && first >= 30'000 ? first + 1 : 0}) {
            if (other != *base) {
                expand(with_option(start, "--address-base", std::to_string(other)), bytes, file,
                       bases);
            }
        }
    } else {
        add_shifted(start, 1, bases);
        add_shifted(start, -1, bases);
    }
    std::vector<Candidate> found(bases.begin() + 1, bases.end());
    for (const Candidate& base : bases) {
        for (const ByteOrder swap : {ByteOrder::cdab, ByteOrder::badc, ByteOrder::dcba}) {
            add_swapped(base, swap, bytes, file, found);
        }
    }
    return found;
}

} // namespace busbar::importer
