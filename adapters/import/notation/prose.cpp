#include "import/notation/prose.hpp"

#include <algorithm>

#include "import/notation/tokens.hpp"
#include "import/notation/units.hpp"
#include "import/notation/words.hpp"
#include "import/register_list.hpp"
#include "profile/load/notation.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

using text::replaced;

/// With an ASCII spelling for each sign and each phrase that stands for an operator.
std::string with_operators(std::string_view text) {
    constexpr std::size_t longest_note = 2000;
    std::string plain(text.substr(0, longest_note));
    for (const auto& [from, to] : Spellings<std::string_view>{{"−", "-"},
                                                              {"–", "-"},
                                                              {"…", "~"},
                                                              {"...", "~"},
                                                              {"..", "~"},
                                                              {"×", "*"},
                                                              {"÷", "/"},
                                                              {"ultiplied by", "*"},
                                                              {"ivided by", "/"},
                                                              {"ivide by", "/"},
                                                              {"ultiply by", "*"},
                                                              {" means ", "="},
                                                              {" represents ", "="},
                                                              {" equals ", "="},
                                                              {" corresponds to ", "="},
                                                              {" entspricht ", "="},
                                                              {"≙", "="},
                                                              {"→", "="},
                                                              {"->", "="},
                                                              {"=>", "="}}) {
        plain = replaced(plain, from, to);
    }
    return plain;
}

/// Takes the number at `at`, with its sign. The 1 of `L1` is not a number.
std::optional<Decimal> take_number(const Tokens& tokens, int& at) {
    const bool has_sign = is_among(tokens[at].text, "- +") && tokens[at + 1].attached;
    const Token digits = tokens[at + (has_sign ? 1 : 0)];
    if (!digits.is_number() || (tokens[at].attached && tokens[at - 1].is_word())) {
        return std::nullopt;
    }
    const std::optional<Decimal> number = profile::parse_number(replaced(digits.text, ",", "."));
    const bool negative = tokens[at].text == "-";
    at += !number ? 0 : (has_sign ? 2 : 1);
    return number && negative ? -*number : number;
}

bool is_range_dash(const Token& token) {
    return is_among(token.text, "- ~ to bis");
}

std::vector<StatedRange> ranges_in(const Tokens& tokens) {
    std::vector<StatedRange> ranges;
    for (int start = 0; start < tokens.size(); ++start) {
        int at = start;
        const std::optional<Decimal> min = take_number(tokens, at);
        const bool grouped = may_be_grouped(tokens[at - 1].text);
        at += is_known_unit(parse_unit(tokens[at].text)) ? 1 : 0;
        if (!min || !is_range_dash(tokens[at++])) {
            continue;
        }
        if (const std::optional<Decimal> max = take_number(tokens, at); max && *min < *max) {
            const std::string unit = parse_unit(tokens[at].text);
            const bool ends =
                is_known_unit(unit) && (!tokens[at + 1].attached || tokens[at + 1].text == ")");
            ranges.push_back(
                {*min, *max, !grouped && !may_be_grouped(tokens[at - 1].text), ends ? unit : ""});
            start = at - 1;
        }
    }
    return ranges;
}

/// The power of ten, other than 1, that makes the value from the raw number.
std::optional<Decimal> scale_between(Decimal raw, Decimal value) {
    for (int exponent = -6; exponent <= 6; ++exponent) {
        if (exponent != 0 && raw != 0 && raw * Decimal(1, exponent) == value) {
            return Decimal(1, exponent);
        }
    }
    return std::nullopt;
}

/// None unless the whole phrase is a known unit, a power of ten that scales, or both.
std::optional<Scaling> whole_scaling(std::string_view phrase) {
    Scaling scaling;
    try {
        scaling = parse_scaling(phrase, 0);
    } catch (const UnusableRow&) {
        return std::nullopt;
    }
    if (scaling.unit == "C" && scaling.factor) {
        scaling.unit = "°C";
    }
    const Decimal factor = scaling.factor.value_or(1);
    // "(100 A)" is a rating.
    const bool scales = factor < 1 || scaling.form == FactorForm::times || !scaling.factor;
    const bool complete = scaling.unit.empty() ? factor != 1 : is_known_unit(scaling.unit);
    return scales && complete && power_of_ten(factor) ? std::optional(scaling) : std::nullopt;
}

/// "(A)" may be a phase, and "(min)" a minimum.
bool may_be_no_unit(const Scaling& scaling, std::string_view text) {
    return !scaling.factor && is_among(scaling.unit, "A K s h min") &&
           !(scaling.unit == "A" &&
             has_any_part(compact_slug(text), "current strom corrente courant corriente amp"));
}

/// The phrases in brackets, and those after a word such as "in" or "unit".
std::optional<Scaling> scaling_in_phrase(const std::string& text, const Tokens& tokens) {
    constexpr std::string_view introductions =
        "in unit units weight scale scaling resolution factor multiplier einheit faktor";
    std::optional<Scaling> found;
    for (int at = -1; at < tokens.size() && !(found && found->factor); ++at) {
        const std::string_view opening = tokens[at].text;
        const bool introduced = is_among(text::lower(opening), introductions);
        const Token first = tokens[at + (is_among(tokens[at + 1].text, ": =") ? 2 : 1)];
        if (first.text.empty() || (at >= 0 && !introduced && !is_among(opening, "( [ , ;"))) {
            continue;
        }
        std::string_view phrase = std::string_view(text).substr(first.text.data() - text.data());
        phrase = phrase.substr(0, std::min({phrase.find_first_of("()[];"), phrase.find(", "),
                                            phrase.find(". "), phrase.find(" step")}));
        const std::optional<Scaling> scaling = whole_scaling(phrase);
        // A text that is only a unit is the point's name, and a number alone may be anything.
        if (!scaling || (at < 0 && !scaling->factor) ||
            (!introduced && scaling->form == FactorForm::alone && !is_among(opening, "( [")) ||
            (!introduced && opening != "[" && may_be_no_unit(*scaling, text))) {
            continue;
        }
        const std::string unit = scaling->unit.empty() && found ? found->unit : scaling->unit;
        found = {scaling->factor, scaling->form, unit};
    }
    return found;
}

/// `x10`, `*100`, `/10` or `1/10` anywhere in the text, but not `3x100` or `l/100km`.
std::optional<Scaling> operator_in(const Tokens& tokens) {
    for (int at = 0; at < tokens.size(); ++at) {
        const std::string word = text::lower(tokens[at].text);
        if (is_among(word, "tenth tenths zehntel hundredth hundredths hundertstel")) {
            return Scaling{.factor = Decimal(1, word.starts_with('h') ? -2 : -1)};
        }
        const Token before = tokens[at - 1];
        const Token after = tokens[at + 2];
        // A capital X10 is a terminal.
        if (!is_among(tokens[at].text, "* x /") || (before.is_number() && before.text != "1") ||
            (after.is_word() && after.attached && !is_known_unit(parse_unit(after.text)))) {
            continue;
        }
        if (const auto scaling = whole_scaling(word + std::string(tokens[at + 1].text));
            scaling && scaling->factor) {
            return scaling;
        }
    }
    return std::nullopt;
}

/// `2 decimals`, `one decimal place` or `XXX.X`
std::optional<Scaling> decimals_in(const Tokens& tokens) {
    for (int at = 0; at < tokens.size(); ++at) {
        const std::string word = text::lower(tokens[at].text);
        const std::string next = text::lower(tokens[at + 1].text);
        const std::string_view last = tokens[at + 2].text;
        const auto count = meaning_of<int>(
            word, {{1, "1 one eine"}, {2, "2 two zwei"}, {3, "3 three drei"}, {4, "4 four"}});
        if (count && (is_among(next, "decimals nachkommastelle nachkommastellen") ||
                      (next == "decimal" && (last.empty() || last.starts_with("place") ||
                                             last.starts_with("digit") || last == ")")))) {
            return Scaling{.factor = Decimal(1, -*count)};
        }
        if (is_among(word, "xx xxx xxxx") && next == "." &&
            is_among(text::lower(last), "x xx xxx") && tokens[at + 3].text != "." &&
            tokens[at - 1].text != ".") {
            return Scaling{.factor = Decimal(1, -static_cast<int>(last.size()))};
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<StatedRange> range_in(std::string_view text) {
    const std::string plain = with_operators(text);
    const std::vector<StatedRange> ranges = ranges_in(Tokens(plain));
    if (ranges.empty()) {
        return std::nullopt;
    }
    StatedRange range = ranges.front();
    range.unit = ranges.back().unit;
    return range;
}

std::optional<Decimal> scale_of_example(std::string_view text, const std::string& unit) {
    const std::string plain = with_operators(text);
    const Tokens tokens(plain);
    const auto is_own_unit = [&](int at) {
        const std::string written = parse_unit(tokens[at].text);
        return tokens[at].is_word() &&
               (written == unit || (unit.empty() && is_known_unit(written)));
    };
    for (int start = 0; start < tokens.size(); ++start) {
        int at = start;
        std::optional<Decimal> raw = take_number(tokens, at);
        const bool value_first = is_own_unit(at);
        at += value_first || is_among(text::lower(tokens[at].text), "lsb bit digit count") ? 1 : 0;
        if (!raw || tokens[at++].text != "=") {
            continue;
        }
        std::optional<Decimal> value = take_number(tokens, at);
        // The first pair decides. `1 = 10 min` begins a list of choices.
        if (!value || (tokens[at].is_word() && (value_first || !is_own_unit(at)))) {
            return std::nullopt;
        }
        if (value_first) {
            std::swap(raw, value);
        }
        return raw->decimals() == 0 && value->abs() < raw->abs() ? scale_between(*raw, *value)
                                                                 : std::nullopt;
    }
    const std::vector<StatedRange> ranges = ranges_in(tokens);
    if (ranges.size() != 2 || !ranges[0].certain || ranges[0].max.decimals() > 0) {
        return std::nullopt;
    }
    const std::optional<Decimal> scale = scale_between(ranges[0].max, ranges[1].max);
    return scale && *scale < 1 && ranges[0].min * *scale == ranges[1].min ? scale : std::nullopt;
}

Scaling scaling_in(std::string_view text) {
    const std::string plain = with_operators(text);
    const Tokens tokens(plain);
    Scaling scaling = scaling_in_phrase(plain, tokens).value_or(Scaling());
    for (const std::optional<Scaling>& loose : {operator_in(tokens), decimals_in(tokens)}) {
        if (loose && !scaling.factor) {
            scaling = {loose->factor, loose->form, scaling.unit};
        }
    }
    return scaling;
}

bool mentions_scale(std::string_view text) {
    const std::string plain = with_operators(text);
    const Tokens tokens(plain);
    for (int at = 0; at < tokens.size(); ++at) {
        if (is_among(replaced(tokens[at].text, ",", "."), "0.1 0.01 0.001 0.0001")) {
            return true;
        }
    }
    return false;
}

bool mentions_offset(std::string_view text) {
    const std::string plain = text::lower(with_operators(text));
    const Tokens tokens(plain);
    for (int start = 0; start < tokens.size(); ++start) {
        int at = start + (is_among(tokens[start + 1].text, ": = of by") ? 2 : 1);
        if (tokens[start].text == "offset" && take_number(tokens, at).value_or(0).abs() >= 20 &&
            !is_range_dash(tokens[at])) {
            return true;
        }
    }
    return false;
}

std::vector<profile::Label> states_in(std::string_view text) {
    std::string plain(text);
    std::erase_if(plain, [](char c) { return c == '"' || c == '{' || c == '}'; });
    const Tokens tokens(plain, ".");
    std::vector<profile::Label> states;
    std::size_t label_start = 0;
    const auto end_label = [&](std::size_t end) {
        const std::string label = plain.substr(label_start, end - label_start);
        states.back().text = text::trim(label.substr(0, label.find_last_not_of(" ;,|/") + 1));
    };
    for (int start = 0; start < tokens.size(); ++start) {
        int at = start;
        const std::optional<Decimal> raw = take_number(tokens, at);
        if (!raw || !is_among(tokens[at].text, "= :")) {
            continue;
        }
        // `2-9 = level` gives no state to one number, and `0, 1 = off` a state to two.
        const bool several = is_range_dash(tokens[start - 1]) ||
                             (tokens[start].text == "-" && tokens[start - 1].is_number());
        if (several || (states.empty() && start > 0)) {
            return {};
        }
        if (!states.empty()) {
            end_label(tokens[start].text.data() - plain.data());
        }
        states.push_back({*raw, ""});
        label_start = tokens[at].text.data() - plain.data() + 1;
        start = at;
    }
    if (!states.empty()) {
        end_label(plain.size());
    }
    return states;
}

std::optional<profile::ByteOrder> order_in(std::string_view text) {
    const std::string words = compact_slug(text);
    const bool low = has_word(text, "cdab") ||
                     has_any_part(words, "lowwordfirst lowregisterfirst lswfirst wordswap "
                                         "leastsignificantwordfirst leastsignificantregisterfirst");
    const bool high = has_word(text, "abcd") ||
                      has_any_part(words, "highwordfirst highregisterfirst mswfirst "
                                          "mostsignificantwordfirst mostsignificantregisterfirst");
    if ((low && high) || has_any_part(words, "littleendian byteswap") ||
        has_word(text, "no not without")) {
        return std::nullopt;
    }
    if (low) {
        return profile::ByteOrder::cdab;
    }
    return high || has_part(words, "bigendian") ? std::optional(profile::ByteOrder::abcd)
                                                : std::nullopt;
}

std::optional<int> address_base_in(std::string_view text) {
    const std::string words = '_' + slug(text) + '_';
    const bool zero = has_any_part(words, "_0_based_ _0based_ _base_0_ _base0_ _zero_based_");
    const bool one = has_any_part(words, "_1_based_ _1based_ _base_1_ _base1_ _one_based_");
    return zero == one ? std::nullopt : std::optional(one ? 1 : 0);
}

std::optional<profile::BitField> bits_in(std::string_view text) {
    const std::string plain = text::lower(with_operators(text));
    const Tokens tokens(plain);
    std::vector<profile::BitField> fields;
    for (int at = 0; at < tokens.size(); ++at) {
        const auto number_at = [&](int place) {
            return text::parse_integer(tokens[place].text).value_or(-1);
        };
        if (tokens[at + 1].text == "byte" && is_among(tokens[at].text, "high upper low lower")) {
            fields.push_back({tokens[at].text.starts_with("low") ? 0 : 8, 8});
        } else if (is_among(tokens[at].text, "bit bits") && number_at(at + 1) >= 0) {
            const bool range = is_range_dash(tokens[at + 2]) && number_at(at + 3) >= 0;
            const auto [first, last] =
                std::minmax({number_at(at + 1), number_at(at + (range ? 3 : 1))});
            if (last >= 64) {
                return std::nullopt;
            }
            fields.push_back({static_cast<int>(first), static_cast<int>(last - first + 1)});
        }
    }
    return fields.size() == 1 ? std::optional(fields.front()) : std::nullopt;
}

} // namespace busbar::importer
