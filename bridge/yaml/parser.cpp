#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "support/file.hpp"
#include "support/text.hpp"
#include "yaml/environment.hpp"
#include "yaml/mistakes.hpp"
#include "yaml/node.hpp"

namespace busbar::yaml {

namespace {

constexpr std::size_t max_nesting = 64;
/// yaml-cpp may hold a token of a hundred bytes for each byte of the text.
constexpr std::size_t max_text_size = std::size_t{2} << 20;
/// What each key and value adds to the expanded size, beside its text.
constexpr std::size_t size_of_a_node = 24;

int line_of(const YAML::Mark& mark) {
    return mark.line + 1;
}

std::string_view after(std::string_view text, std::string_view characters) {
    return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

std::string with_hint(const std::string& message) {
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

/// Builds Nodes from yaml-cpp's events. Its own tree keeps duplicate keys and alias cycles.
class NodeBuilder : public YAML::EventHandler {
public:
    NodeBuilder(std::string_view source, const std::string& file, ParseOptions options,
                Mistakes& mistakes)
        : mistakes_(mistakes), source_(source), lines_(text::split(source, '\n')),
          file_(std::make_shared<std::string>(file)), options_(options), root_(make({}, 1)) {}

    const Node& root() const { return root_; }

    void refuse_control_characters() const {
        const auto is_control = [](unsigned char c) { return c < 0x20 && c != '\t'; };
        for (int line = 1; line <= std::ssize(lines_); ++line) {
            if (std::ranges::any_of(lines_[line - 1], is_control)) {
                fail(line, "a control character: is this a text file?");
            }
        }
    }

    /// yaml-cpp often fails some lines after a typing mistake, so this looks back for the mistake,
    /// as far as the last scalar.
    [[noreturn]] void explain(const YAML::Exception& error) const {
        const int last = std::min(line_of(error.mark), static_cast<int>(lines_.size()));
        for (int line = last; line >= last_scalar_line_; --line) {
            const std::string_view content = lines_[line - 1].substr(0, lines_[line - 1].find('#'));
            check_tab(line, content);
            check_no_break_space(line, content);
            check_colon(line, content);
            // yaml-cpp reports no scalar of a list item until the whole item is scanned.
            const std::string_view rest = source_.substr(content.data() - source_.data());
            for (std::size_t i = 1; i < content.size(); ++i) {
                if (content[i - 1] == ' ' && (content[i] == '"' || content[i] == '\'')) {
                    check_quote(line, rest.substr(i), content.find_first_not_of(' '));
                }
            }
        }
        fail(line_of(error.mark), with_hint(error.msg));
    }

    void OnDocumentStart(const YAML::Mark& /*mark*/) override { anchors_.clear(); }
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        add(make({}, line_of(mark)), anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            fail(line_of(mark), "an alias cycle: this alias is inside its own anchor");
        }
        check_nesting(found->second.depth(), line_of(mark));
        grow(found->second.expanded_size(), line_of(mark));
        add(found->second.with_key("", line_of(mark)), YAML::NullAnchor);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        const int line = line_of(mark);
        check_scalar(mark, tag == "?" ? std::string_view(value) : "");
        auto text = options_.expand_environment ? expanded(value, line) : value;
        add(make({NodeType::scalar, std::move(text), own_tag(tag, mark)}, line), anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value style) override {
        open({{.type = NodeType::list, .tag = own_tag(tag, mark)}, line_of(mark), anchor, style});
    }

    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value style) override {
        open({{.type = NodeType::map, .tag = own_tag(tag, mark)}, line_of(mark), anchor, style});
    }

    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

private:
    struct OpenCollection {
        NodeData data;
        int line = 0;
        YAML::anchor_t anchor = YAML::NullAnchor;
        YAML::EmitterStyle::value style = YAML::EmitterStyle::Block;
        std::optional<Node> key;    ///< The key whose value comes next.
        std::size_t key_column = 0; ///< In flow style, that of the block around the collection.
        std::map<std::string, int> key_lines;
        std::vector<Node> merges;
    };

    [[noreturn]] void fail(int line, const std::string& cause) const {
        throw FileError(*file_, line, cause);
    }

    // These refuse typing mistakes that yaml-cpp accepts, or reports far from their cause.

    void check_tab(int line, std::string_view content) const {
        const std::string_view trimmed = text::trim(content);
        if (after(content, " ").starts_with('\t') && !trimmed.empty() &&
            !trimmed.starts_with('#')) {
            fail(line, "a tab in the indentation: use spaces");
        }
    }

    void check_no_break_space(int line, std::string_view text) const {
        if (after(text, " -").starts_with("\u00A0") ||
            text.find(":\u00A0") != std::string_view::npos) {
            fail(line, "a no-break space, as in text from a web page: use plain spaces");
        }
    }

    /// Refuses `baud:9600`.
    void check_colon(int line, std::string_view text) const {
        text = after(text, " ");
        const std::string_view rest = after(text, "abcdefghijklmnopqrstuvwxyz_");
        if (rest.size() < text.size() && rest.size() > 1 && rest[0] == ':' && rest[1] != ' ' &&
            rest[1] != '\t') {
            fail(line, "a space must follow the colon");
        }
    }

    /// Refuses a quoted scalar at the start of `source` that runs into the next key, or to the end
    /// of the file.
    void check_quote(int line, std::string_view source, std::size_t key_column) const {
        while (source.starts_with('&') || source.starts_with('!')) { // An anchor or a tag.
            source =
                after(source.substr(std::min(source.find_first_of(" \n"), source.size())), " \n");
        }
        if (!source.starts_with('"') && !source.starts_with('\'')) {
            return;
        }
        const char quote = source.front();
        for (std::size_t i = 1; i < source.size(); ++i) {
            if (quote == '"' ? source[i] == '\\' : source.substr(i, 2) == "''") {
                ++i;
            } else if (source[i] == quote) {
                return;
            } else if (source[i] == '\n') {
                const std::size_t next = source.find_first_not_of(' ', i + 1);
                if (next < source.size() && source[next] != '\n' && next - (i + 1) <= key_column) {
                    break;
                }
            }
        }
        fail(line, fmt::format("the quote {} is not closed", quote));
    }

    /// `plain` is the scalar's text, or empty if the scalar is quoted, tagged or a block.
    void check_scalar(const YAML::Mark& mark, std::string_view plain) {
        const int line = last_scalar_line_ = line_of(mark);
        check_tab(line, lines_.at(mark.line));
        check_no_break_space(line, plain);
        std::size_t key_column = 0;
        if (!open_.empty()) {
            OpenCollection& parent = open_.back();
            if (parent.data.type == NodeType::map && !parent.key &&
                parent.style == YAML::EmitterStyle::Block) {
                parent.key_column = mark.column;
            }
            key_column = parent.key_column;
        }
        check_quote(line, source_.substr(std::min<std::size_t>(mark.pos, source_.size())),
                    key_column);
    }

    void check_nesting(std::size_t levels, int line) const {
        if (open_.size() + levels > max_nesting) {
            fail(line, fmt::format("nested more than {} deep", max_nesting));
        }
    }

    void grow(std::size_t size, int line) {
        expanded_size_ += size;
        if (expanded_size_ > max_expanded_size) {
            fail(line, fmt::format("with its aliases written out, the file is larger than {} MB",
                                   max_expanded_size >> 20));
        }
    }

    Node make(NodeData data, int line) {
        grow(size_of_a_node + data.scalar.size(), line);
        data.expanded_size += size_of_a_node + data.scalar.size();
        return {std::make_shared<NodeData>(std::move(data)), file_, line};
    }

    /// yaml-cpp calls an untagged node `?`, and a quoted node `!`. In a config, Home Assistant's
    /// `!secret mqtt` would otherwise be read as the password "mqtt".
    std::string own_tag(const std::string& tag, const YAML::Mark& mark) const {
        if (options_.expand_environment && tag.size() > 1 && tag.starts_with('!')) {
            fail(line_of(mark), "tags such as !secret and !include are not supported: use ${NAME} "
                                "for the environment, or quotes for a value that begins with !");
        }
        return tag.size() > 1 ? tag : "";
    }

    std::string expanded(std::string_view value, int line) {
        return expand_environment(
            value, [&](const std::string& cause) { mistakes_.add({*file_, line, cause}); });
    }

    void open(OpenCollection collection) {
        check_nesting(1, collection.line);
        collection.key_column = open_.empty() ? 0 : open_.back().key_column;
        open_.push_back(std::move(collection));
    }

    void close() {
        OpenCollection done = std::move(open_.back());
        open_.pop_back();
        // A map's own keys override merged keys, and an earlier merge overrides a later merge.
        for (const Node& merged : done.merges) {
            for (const Node& entry : merged.entries()) {
                if (done.key_lines.emplace(entry.key(), entry.line()).second) {
                    done.data.children.push_back(entry);
                }
            }
        }
        ++done.data.depth;
        add(make(std::move(done.data), done.line), done.anchor);
    }

    void add(const Node& node, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            anchors_.insert_or_assign(anchor, node);
        }
        if (open_.empty()) {
            add_document(node);
            return;
        }
        OpenCollection& parent = open_.back();
        parent.data.expanded_size += node.expanded_size();
        parent.data.depth = std::max(parent.data.depth, node.depth());
        if (parent.data.type == NodeType::list) {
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

    void add_entry(OpenCollection& map, const Node& key, const Node& value) {
        if (!key.is_scalar()) {
            key.fail("a key must be plain text; a value with { or [ in it needs quotes");
        }
        if (value.is_null()) {
            check_colon(key.line(), key.text());
        }
        const Node entry = value.with_key(key.text(), key.line());
        if (entry.key() == "<<") {
            const auto sources = entry.one_or_many();
            map.merges.insert(map.merges.end(), sources.begin(), sources.end());
            return;
        }
        const auto [first, is_new] = map.key_lines.emplace(entry.key(), entry.line());
        if (!is_new) {
            mistakes_.add(
                {*file_, key.line(),
                 fmt::format("duplicate key '{}', first on line {}", entry.key(), first->second)});
        }
        map.data.children.push_back(entry);
    }

    Mistakes& mistakes_; ///< Those after which the reading can go on.
    std::string_view source_;
    std::vector<std::string_view> lines_;
    int last_scalar_line_ = 1;
    std::shared_ptr<const std::string> file_;
    ParseOptions options_;
    std::size_t expanded_size_ = 0;
    Node root_;
    std::vector<OpenCollection> open_;
    std::map<YAML::anchor_t, Node> anchors_;
};

void read_documents(const std::string& text, const std::string& file, NodeBuilder& builder) {
    std::istringstream stream(text);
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
        builder.explain(error);
    }
}

} // namespace

Node parse(std::string_view text, const std::string& file, ParseOptions options) {
    const std::string clean = text::from_file(text, file, text::unicode_charset(text));
    if (clean.size() > max_text_size) {
        throw FileError(file, 0, fmt::format("is larger than {} MB", max_text_size >> 20));
    }
    Mistakes mistakes;
    NodeBuilder builder(clean, file, options, mistakes);
    builder.refuse_control_characters();
    mistakes.attempt([&] { read_documents(clean, file, builder); });
    mistakes.throw_if_any();
    return builder.root();
}

Node load(const std::string& path, ParseOptions options) {
    return parse(read_file(path), path, options);
}

} // namespace busbar::yaml
