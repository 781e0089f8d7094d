#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "model/access.hpp"
#include "model/decimal.hpp"
#include "model/time.hpp"

namespace busbar::yaml {

class Node;

enum class NodeType { null, scalar, list, map };

struct NodeData {
    NodeType type = NodeType::null;
    std::string scalar;
    std::string tag; ///< `!include`, or empty.
    std::vector<Node> children;
    std::size_t expanded_size = 0;
    std::size_t depth = 0; ///< The levels of lists and maps, including those behind aliases.
};

/// A value in a YAML file, with aliases and merge keys resolved. Cheap to copy. Scalars stay text
/// until they are asked for as a type, so `0012` is 12 and `off` can be a label. Every accessor
/// throws FileError (`FILE:LINE: cause`) if the node has another type.
class Node {
public:
    /// An empty map, from no file.
    Node();
    Node(std::shared_ptr<const NodeData> data, std::shared_ptr<const std::string> file, int line,
         std::string key = {});

    bool is_null() const { return data_->type == NodeType::null; }
    bool is_scalar() const { return data_->type == NodeType::scalar; }
    bool is_list() const { return data_->type == NodeType::list; }
    bool is_map() const { return data_->type == NodeType::map; }

    /// The key of the node in its parent map.
    const std::string& key() const { return key_; }
    const std::string& tag() const { return data_->tag; }
    const std::string& file() const { return *file_; }
    int line() const { return line_; }
    /// The bytes of its keys and values with every alias written out, and a few more for each.
    std::size_t expanded_size() const { return data_->expanded_size; }
    std::size_t depth() const { return data_->depth; }
    [[noreturn]] void fail(const std::string& cause) const;

    /// A map's values in file order, each with its `key()`. Null counts as an empty map.
    const std::vector<Node>& entries() const;
    /// A list's items. Null counts as an empty list.
    const std::vector<Node>& items() const;
    /// A list's items, or the node itself if it is not a list.
    std::vector<Node> one_or_many() const;
    const Node* find(std::string_view key) const;
    const Node& require(std::string_view key) const;
    /// Refuses any other key, and suggests the nearest of these.
    void allow_keys(const std::vector<std::string>& known) const;

    const std::string& text() const;
    bool boolean() const;
    /// Decimal or `0x` hexadecimal.
    std::int64_t integer(std::int64_t min, std::int64_t max) const;
    Decimal number() const;
    Duration duration() const;
    /// A number of bytes: `4096`, `64KB`, `100MB`, `1GB`.
    std::int64_t size() const;
    Access access() const;
    /// The position of the text among `choices`, in any letter case.
    std::size_t choice(const std::vector<std::string>& choices) const;

    /// The same content under another key and line, as an alias or a merge gives it.
    Node with_key(std::string key, int line) const;

private:
    std::shared_ptr<const NodeData> data_;
    std::shared_ptr<const std::string> file_;
    int line_ = 0;
    std::string key_;
};

struct ParseOptions {
    /// Replaces `${NAME}` in values from the environment; an unset name is an error.
    bool expand_environment = false;
};

inline constexpr std::size_t max_expanded_size = std::size_t{16} << 20;

/// Refuses duplicate keys, tabs in indentation, unclosed quotes, alias cycles, and a text that is
/// too large, by itself or through its aliases.
Node parse(std::string_view text, const std::string& file, ParseOptions options = {});
Node load(const std::string& path, ParseOptions options = {});

/// `text` as a YAML scalar, quoted only where it has to be.
std::string quote(std::string_view text);

} // namespace busbar::yaml
