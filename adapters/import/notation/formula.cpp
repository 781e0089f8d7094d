#include "import/notation/formula.hpp"

#include <fmt/core.h>

#include "import/notation/numbers.hpp"
#include "import/notation/tokens.hpp"
#include "import/notation/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

/// (slope × x + constant) × 10 to the power of the register at `exponent_address`
struct Linear {
    Decimal slope;
    Decimal constant;
    std::optional<std::int64_t> exponent_address;
};

/// Parses by recursive descent. Each function throws UnusableRow.
class FormulaParser {
public:
    explicit FormulaParser(std::string_view formula)
        : tokens_(formula, has_part(formula, "pow") ? "." : ".,") {}

    Linear parse() {
        constexpr int most_tokens = 80;
        require(tokens_.size() <= most_tokens);
        take("return");
        at_ += tokens_[at_].text == "x" && tokens_[at_ + 1].text == "=" ? 2 : 0;
        const Linear result = take_condition() ? guarded() : sum();
        take(";");
        require(at_ == tokens_.size() && result.slope != 0);
        return result;
    }

    bool has_guard() const { return has_guard_; }

private:
    static void require(bool valid) {
        if (!valid) {
            throw UnusableRow("its formula is more than a scale and an offset");
        }
    }

    bool take(std::string_view spellings) {
        const bool found = is_among(tokens_[at_].text, spellings);
        at_ += found ? 1 : 0;
        return found;
    }

    void expect(std::string_view spellings) { require(take(spellings)); }

    /// Passes a comparison of x with a number, and its question mark.
    bool take_condition() {
        const int start = at_;
        take("(");
        if (!take("x") || !take("< > = !")) {
            at_ = start;
            return false;
        }
        take("=");
        take("=");
        take("-");
        require(tokens_[at_++].is_number());
        take(")");
        expect("?");
        return has_guard_ = true;
    }

    /// One branch gives the value, and the other replaces a bad reading by 0 or by nothing.
    Linear guarded() {
        const auto branch = [this] { return take("null NaN NAN undefined") ? Linear() : sum(); };
        const Linear first = branch();
        expect(":");
        const Linear second = branch();
        const Linear& replacement = first.slope == 0 ? first : second;
        require(replacement.slope == 0 && replacement.constant == 0);
        return first.slope == 0 ? second : first;
    }

    Linear sum() {
        Linear left = product();
        while (is_among(tokens_[at_].text, "+ -")) {
            const Linear right = product(); // It takes the operator as its sign.
            require(!left.exponent_address && !right.exponent_address);
            left = {left.slope + right.slope, left.constant + right.constant};
        }
        return left;
    }

    Linear product() {
        Linear left = operand();
        while (take("* /")) {
            const bool divides = tokens_[at_ - 1].text == "/";
            Linear right = operand();
            if (divides) {
                require(right.slope == 0 && right.constant != 0 && !right.exponent_address);
                right.constant = quotient(1, right.constant);
            }
            require((left.slope == 0 || right.slope == 0) &&
                    !(left.exponent_address && right.exponent_address));
            left = {(left.slope * right.constant) + (right.slope * left.constant),
                    left.constant * right.constant,
                    left.exponent_address ? left.exponent_address : right.exponent_address};
        }
        return left;
    }

    Linear operand() {
        take("+");
        if (take("-")) {
            const Linear inner = operand();
            return {-inner.slope, -inner.constant, inner.exponent_address};
        }
        if (take("(")) {
            const Linear inner = sum();
            expect(")");
            return inner;
        }
        if (take("Math")) {
            expect(".");
        }
        if (take("pow")) {
            return power();
        }
        if (is_raw_value(tokens_[at_].text)) {
            ++at_;
            return {.slope = 1};
        }
        return {.constant = number()};
    }

    Decimal number() {
        const std::optional<Decimal> value =
            Decimal::parse(text::replaced(tokens_[at_++].text, ",", "."));
        require(value.has_value());
        take("f");
        return *value;
    }

    /// `(10, -3)` or `(10, sf['40075'] - 3)`
    Linear power() {
        Linear result;
        expect("(");
        require(number() == 10);
        expect(",");
        if (take("sf")) {
            expect("[");
            take("' \"");
            result.exponent_address = number().to_integer().value_or(-1);
            take("' \"");
            expect("]");
        }
        const Linear fixed = tokens_[at_].text == ")" ? Linear() : sum();
        const std::optional<std::int64_t> exponent = fixed.constant.to_integer();
        require(fixed.slope == 0 && !fixed.exponent_address && exponent &&
                fixed.constant.abs() <= 18);
        expect(")");
        result.constant = Decimal(1, static_cast<int>(*exponent));
        return result;
    }

    Tokens tokens_;
    int at_ = 0;
    bool has_guard_ = false;
};

} // namespace

void apply_formula(std::string_view formula, Register& entry) {
    FormulaParser parser(formula);
    const Linear linear = parser.parse();
    entry.rescale(linear.slope, linear.constant);
    entry.exponent_address = linear.exponent_address;
    if (parser.has_guard()) {
        entry.remarks.push_back(fmt::format(
            "has the scale of its formula, but not the condition in '{}'", text::trim(formula)));
    }
}

} // namespace busbar::importer
