#include "import/configs/structure.hpp"

#include <fmt/core.h>

#include "import/notation/type_names.hpp"
#include "import/notation/words.hpp"
#include "import/register_list.hpp"
#include "modbus/pdu.hpp"

namespace busbar::importer {
namespace {

using profile::ByteOrder;

constexpr int most_bytes = 2 * modbus::max_read_registers;

class StructureParser {
public:
    StructureParser(std::string_view format, ByteOrder swap)
        : format_(format), swaps_bytes_(swap == ByteOrder::badc || swap == ByteOrder::dcba),
          swaps_words_(swap == ByteOrder::cdab || swap == ByteOrder::dcba),
          order_(swapped(format.starts_with('<') ? ByteOrder::dcba : ByteOrder::abcd, swap)) {}

    Structure parse() {
        // Without one of these, the sizes and the order are those of the computer.
        require(format_.find_first_of("<>!") == 0);
        std::optional<int> count;
        for (const char code : format_.substr(1)) {
            if (is_digit(code)) {
                count = (10 * count.value_or(0)) + (code - '0');
                require(*count <= most_bytes);
            } else if (code != ' ') {
                add(code, std::exchange(count, std::nullopt).value_or(1));
            }
        }
        require(!count && bytes_ % 2 == 0 && !fields_.empty());
        const int registers = bytes_ / 2;
        for (StructureField& field : fields_) {
            if (swaps_words_) {
                field.first_register = registers - field.first_register - field.encoding.length;
            }
        }
        return {fields_, registers};
    }

private:
    void require(bool valid) const {
        if (!valid) {
            throw UnusableRow(fmt::format("a profile has no type like '{}'", format_));
        }
    }

    void add(char code, int count) {
        if (code == 'x') {
            bytes_ += count;
        } else if (code == 's') {
            require(bytes_ % 2 == 0 && count % 2 == 0 && !swaps_words_);
            const TypeWord text{.family = TypeFamily::text,
                                .order = swaps_bytes_ ? ByteOrder::badc : ByteOrder::abcd};
            fields_.push_back({bytes_ / 2, encoding_of(text, count / 2)});
            bytes_ += count;
        } else {
            for (int i = 0; i < count; ++i) {
                add_number(code);
            }
        }
        require(bytes_ <= most_bytes);
    }

    void add_number(char code) {
        const auto type = meaning_of<std::string_view>(std::string_view(&code, 1), {{"i8", "b"},
                                                                                    {"u8", "B"},
                                                                                    {"i16", "h"},
                                                                                    {"u16", "H"},
                                                                                    {"i32", "i l"},
                                                                                    {"u32", "I L"},
                                                                                    {"i64", "q"},
                                                                                    {"u64", "Q"},
                                                                                    {"f32", "f"},
                                                                                    {"f64", "d"}});
        require(type.has_value());
        TypeWord word = *parse_type(*type);
        require(word.bits == 8 || bytes_ % 2 == 0);
        const bool high_byte = (bytes_ % 2 == 0) != swaps_bytes_;
        word.order = word.bits > 8 ? order_ : (high_byte ? ByteOrder::badc : ByteOrder::abcd);
        fields_.push_back({bytes_ / 2, encoding_of(word, std::nullopt)});
        bytes_ += word.bits / 8;
    }

    std::string_view format_;
    bool swaps_bytes_;
    bool swaps_words_;
    ByteOrder order_;
    int bytes_ = 0;
    std::vector<StructureField> fields_;
};

} // namespace

Structure parse_structure(std::string_view format, ByteOrder swap) {
    return StructureParser(format, swap).parse();
}

} // namespace busbar::importer
