#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "yaml/mistakes.hpp"
#include "yaml/node.hpp"

namespace busbar::yaml {

/// What to write in place of keys that other programs have.
struct KeyHint {
    /// Separated by spaces. `stopbits` also stands for `stop_bits`, `stop-bits` and `stopBits`.
    std::string_view foreign_keys;
    std::string_view advice; ///< It names the right key in single quotes.
};

/// Reads a map key by key, and goes on after a mistake.
class MapReader {
public:
    using ValueParser = std::function<void(const Node&)>;

    /// The map and the hints must outlive the reader.
    explicit MapReader(const Node& map, std::span<const KeyHint> hints = {})
        : map_(map), hints_(hints) {}

    /// Calls `parse` if the map has the key.
    void optional(const std::string& key, const ValueParser& parse);
    void required(const std::string& key, const ValueParser& parse);
    /// For keys that are read elsewhere.
    void allow(const std::vector<std::string>& keys);
    /// Throws FileError with every mistake, including the unknown and the missing keys. Check
    /// rules that involve several keys after this call, so that one mistake causes no others.
    void finish();

private:
    std::string hint_for(const Node& entry) const;

    const Node& map_;
    std::span<const KeyHint> hints_;
    std::vector<std::string> known_;
    std::vector<std::string> required_;
    Mistakes mistakes_;
};

/// Calls `parse` for each node, and then throws FileError with the mistakes of them all.
void check_each(const std::vector<Node>& nodes, const MapReader::ValueParser& parse);

} // namespace busbar::yaml
