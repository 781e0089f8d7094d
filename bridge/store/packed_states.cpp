#include "store/packed_states.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <zstd.h>

#include "model/error.hpp"
#include "support/text.hpp"

namespace busbar::store {
namespace {

constexpr int compression_level = 1;
constexpr std::size_t max_frame_content = std::size_t{256} * 1024 * 1024;

void append_frame(std::vector<std::byte>& out, std::string_view content) {
    const std::size_t start = out.size();
    out.resize(start + ZSTD_compressBound(content.size()));
    const std::size_t size = ZSTD_compress(&out[start], out.size() - start, content.data(),
                                           content.size(), compression_level);
    if (ZSTD_isError(size) != 0) {
        throw Error(ErrorCode::internal, ZSTD_getErrorName(size));
    }
    out.resize(start + size);
}

/// Removes the first frame, and gives its content. That is empty if the frame is damaged.
std::string take_frame(std::string_view& frames) {
    const std::size_t size = ZSTD_findFrameCompressedSize(frames.data(), frames.size());
    const auto length = ZSTD_getFrameContentSize(frames.data(), frames.size());
    if (ZSTD_isError(size) != 0 || length > max_frame_content) {
        return {};
    }
    std::string content(static_cast<std::size_t>(length), '\0');
    const bool whole =
        ZSTD_decompress(content.data(), content.size(), frames.data(), size) == length;
    frames.remove_prefix(size);
    return whole ? content : std::string();
}

bool is_number_character(char character) {
    return (character >= '0' && character <= '9') || character == '.' || character == '-';
}

} // namespace

std::vector<std::byte> pack_states(const std::vector<SpooledState>& states) {
    std::string words;
    std::string numbers;
    for (const SpooledState& state : states) {
        words += fmt::format("{}\t{}\t{}\t", state.id, state.device, state.group);
        for (auto next = state.json.begin(); next != state.json.end();) {
            words += *next;
            if (*next++ == ':') {
                const auto end = std::find_if_not(next, state.json.end(), is_number_character);
                numbers.append(next, end) += ',';
                next = end;
            }
        }
        words += '\n';
    }
    std::vector<std::byte> packed;
    append_frame(packed, words);
    append_frame(packed, numbers);
    return packed;
}

std::vector<SpooledState> unpack_states(std::string_view packed) {
    const std::string words = take_frame(packed);
    const std::string numbers = take_frame(packed);
    if (std::ranges::count(words, ':') != std::ranges::count(numbers, ',')) {
        return {};
    }
    std::string lines;
    auto next_number = numbers.begin();
    for (const char character : words) {
        lines += character;
        if (character == ':') {
            const auto end = std::find(next_number, numbers.end(), ',');
            lines.append(next_number, end);
            next_number = end + 1;
        }
    }
    std::vector<SpooledState> states;
    for (const std::string_view line : text::split(lines, '\n')) {
        if (const auto fields = text::split(line, '\t'); fields.size() == 4) {
            states.push_back({text::parse_integer(fields[0]).value_or(0), std::string(fields[1]),
                              std::string(fields[2]), std::string(fields[3])});
        }
    }
    return states;
}

} // namespace busbar::store
