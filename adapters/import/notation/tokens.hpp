#pragma once

#include <string_view>
#include <vector>

namespace busbar::importer {

/// A number without its sign, a run of letters, or one other character.
struct Token {
    enum class Kind { end, number, word, symbol };

    Kind kind = Kind::end;
    std::string_view text;
    bool attached = false; ///< No blank is between it and the token before.

    bool is_number() const { return kind == Kind::number; }
    bool is_word() const { return kind == Kind::word; }
};

/// The tokens of a text, which must outlive them. Every position outside it has the kind `end`.
class Tokens {
public:
    /// `marks` are the characters that may stand between the digits of one number.
    explicit Tokens(std::string_view text, std::string_view marks = ".,");

    int size() const { return static_cast<int>(tokens_.size()); }
    Token operator[](int at) const { return at >= 0 && at < size() ? tokens_[at] : Token(); }

private:
    std::vector<Token> tokens_;
};

} // namespace busbar::importer
