#include "yaml/mistakes.hpp"

#include <algorithm>
#include <string_view>

#include <fmt/core.h>

namespace busbar::yaml {

namespace {

constexpr std::size_t max_mistakes = 50;

std::string one_per_line(const std::vector<FileError>& mistakes) {
    std::string lines;
    for (const FileError& mistake : mistakes) {
        lines.append(lines.empty() ? "" : "\n").append(mistake.what());
    }
    if (mistakes.size() == max_mistakes) {
        lines += fmt::format("\nthe check stopped after {} mistakes", max_mistakes);
    }
    return lines;
}

class SeveralMistakes : public FileError {
public:
    explicit SeveralMistakes(std::vector<FileError> mistakes)
        : FileError(one_per_line(mistakes), mistakes.front().line()),
          mistakes_(std::move(mistakes)) {}

    const std::vector<FileError>& mistakes() const { return mistakes_; }

private:
    std::vector<FileError> mistakes_;
};

} // namespace

bool Mistakes::attempt(const std::function<void()>& check) {
    try {
        check();
        return true;
    } catch (const SeveralMistakes& several) {
        for (const FileError& mistake : several.mistakes()) {
            add(mistake);
        }
    } catch (const FileError& mistake) {
        add(mistake);
    }
    return false;
}

void Mistakes::add(const FileError& mistake) {
    const std::string_view message = mistake.what();
    if (found_.size() < max_mistakes &&
        std::ranges::find(found_, message, &FileError::what) == found_.end()) {
        found_.insert(std::ranges::upper_bound(found_, mistake.line(), {}, &FileError::line),
                      mistake);
    }
    if (found_.size() == max_mistakes) {
        throw_if_any();
    }
}

void Mistakes::throw_if_any() const {
    if (!found_.empty()) {
        throw SeveralMistakes(found_);
    }
}

} // namespace busbar::yaml
