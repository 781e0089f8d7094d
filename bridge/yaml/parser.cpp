#include <cstdlib>
#include <map>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "support/file.hpp"
#include "support/text.hpp"
#include "yaml/layout.hpp"
#include "yaml/node.hpp"

namespace busbar::yaml {

namespace {

constexpr std::size_t max_nesting = 64;

int line_of(const YAML::Mark& mark) {
    return mark.line + 1;
}

/// Builds Nodes from yaml-cpp's events. Its own tree keeps duplicate keys and alias cycles.
class NodeBuilder : public YAML::EventHandler {
public:
    NodeBuilder(const std::string& file, ParseOptions options)
        : file_(std::make_shared<std::string>(file)), options_(options), root_(make({}, 1)) {}

    const Node& root() const { return root_; }

    void OnDocumentStart(const YAML::Mark& /*mark*/) override { anchors_.clear(); }
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        add(make({}, line_of(mark)), anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            fail(line_of(mark), "an alias cycle: this alias stands inside its own anchor");
        }
        add(found->second.with_key("", line_of(mark)), YAML::NullAnchor);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        const int line = line_of(mark);
        auto text = options_.expand_environment ? expanded(value, line) : value;
        add(make({NodeType::scalar, std::move(text), own_tag(tag, mark)}, line), anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open({{.type = NodeType::list, .tag = own_tag(tag, mark)}, line_of(mark), anchor});
    }

    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open({{.type = NodeType::map, .tag = own_tag(tag, mark)}, line_of(mark), anchor});
    }

    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

private:
    struct OpenCollection {
        NodeData data;
        int line = 0;
        YAML::anchor_t anchor = YAML::NullAnchor;
        std::optional<Node> key; ///< Read, and waiting for its value.
        std::map<std::string, int> key_lines;
        std::vector<Node> merges;
    };

    [[noreturn]] void fail(int line, const std::string& cause) const {
        throw FileError(*file_, line, cause);
    }

    Node make(NodeData data, int line) const {
        return {std::make_shared<NodeData>(std::move(data)), file_, line};
    }

    /// yaml-cpp calls an untagged node `?`, and a quoted one `!`. In a config, Home Assistant's
    /// `!secret mqtt` would otherwise pass for the password "mqtt".
    std::string own_tag(const std::string& tag, const YAML::Mark& mark) const {
        if (options_.expand_environment && tag.size() > 1 && tag.starts_with('!')) {
            fail(line_of(mark), "tags such as !secret and !include mean nothing here: use ${NAME} "
                                "for the environment, or quotes for a value that begins with !");
        }
        return tag.size() > 1 ? tag : "";
    }

    std::string expanded(std::string_view value, int line) const {
        std::string result;
        for (auto start = value.find("${"); start != std::string::npos; start = value.find("${")) {
            const auto end = value.find('}', start);
            if (end == std::string::npos) {
                fail(line, "'${' has no closing '}'");
            }
            const std::string name(value.substr(start + 2, end - start - 2));
            const char* setting = std::getenv(name.c_str());
            if (setting == nullptr) {
                fail(line, fmt::format("the environment variable {} is not set", name));
            }
            result.append(value.substr(0, start)).append(setting);
            value.remove_prefix(end + 1);
        }
        return result.append(value);
    }

    void open(OpenCollection collection) {
        if (open_.size() == max_nesting) {
            fail(collection.line, fmt::format("nested more than {} deep", max_nesting));
        }
        open_.push_back(std::move(collection));
    }

    void close() {
        OpenCollection done = std::move(open_.back());
        open_.pop_back();
        // A map's own keys win over merged ones, and an earlier merge over a later one.
        for (const Node& merged : done.merges) {
            for (const Node& entry : merged.entries()) {
                if (done.key_lines.emplace(entry.key(), entry.line()).second) {
                    done.data.children.push_back(entry);
                }
            }
        }
        add(make(std::move(done.data), done.line), done.anchor);
    }

    void add(const Node& node, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            anchors_.insert_or_assign(anchor, node);
        }
        if (open_.empty()) {
            add_document(node);
        } else if (OpenCollection& parent = open_.back(); parent.data.type == NodeType::list) {
            parent.data.children.push_back(node);
        } else if (parent.key) {
            add_entry(parent, *parent.key, node);
            parent.key.reset();
        } else {
            parent.key = node;
        }
    }

    void add_document(const Node& node) {
        if (root_.is_null()) {
            root_ = node.is_null() ? root_ : node;
        } else if (!node.is_null()) {
            node.fail("a second document begins here: remove the '---' above");
        }
    }

    static void add_entry(OpenCollection& map, const Node& key, const Node& value) {
        if (!key.is_scalar()) {
            key.fail("a key must be plain text; a value with { or [ in it needs quotes");
        }
        const Node entry = value.with_key(key.text(), key.line());
        if (entry.key() == "<<") {
            const auto sources = entry.one_or_many();
            map.merges.insert(map.merges.end(), sources.begin(), sources.end());
            return;
        }
        const auto [first, is_new] = map.key_lines.emplace(entry.key(), entry.line());
        if (!is_new) {
            key.fail(
                fmt::format("duplicate key '{}', first on line {}", entry.key(), first->second));
        }
        map.data.children.push_back(entry);
    }

    std::shared_ptr<const std::string> file_;
    ParseOptions options_;
    Node root_;
    std::vector<OpenCollection> open_;
    std::map<YAML::anchor_t, Node> anchors_;
};

std::string in_plain_words(const std::string& message) {
    if (message == YAML::ErrorMsg::END_OF_MAP || message == YAML::ErrorMsg::MAP_VALUE ||
        message == YAML::ErrorMsg::END_OF_SEQ) {
        return "this line does not fit here: check its indentation, and the colon and space after "
               "each key";
    }
    if (message == YAML::ErrorMsg::END_OF_MAP_FLOW || message == YAML::ErrorMsg::END_OF_SEQ_FLOW) {
        return "a { or [ is not closed, or a comma is missing; a value with ${...} in it needs "
               "quotes there";
    }
    if (message == YAML::ErrorMsg::UNKNOWN_TOKEN) {
        return "a key or a value that begins with %, @ or ` needs quotes";
    }
    if (message.starts_with(YAML::ErrorMsg::UNKNOWN_ANCHOR)) {
        return "there is no such anchor above; a value that begins with * needs quotes";
    }
    return message;
}

} // namespace

Node parse(std::string_view text, const std::string& file, ParseOptions options) {
    const std::string clean = text::from_file(text, file);
    check_layout(clean, file);
    std::istringstream stream(clean);
    NodeBuilder builder(file, options);
    try {
        // On some bad input yaml-cpp reports empty documents for ever.
        constexpr int most_documents = 8;
        YAML::Parser parser(stream);
        for (int count = 1; parser.HandleNextDocument(builder); ++count) {
            if (count == most_documents) {
                throw FileError(file, 1, "this is not one YAML document");
            }
        }
    } catch (const YAML::Exception& error) {
        throw FileError(file, line_of(error.mark), in_plain_words(error.msg));
    }
    return builder.root();
}

Node load(const std::string& path, ParseOptions options) {
    return parse(read_file(path), path, options);
}

} // namespace busbar::yaml
