#include "import/charset.hpp"

#include <memory>

#include <uchardet.h>

#include "import/notation/words.hpp"
#include "support/text.hpp"

namespace busbar::importer {
namespace {

/// uchardet tells scripts apart, but not the Latin charsets: for one short Windows-1252 list in ten
/// it names a charset in which `°C` is `░C`, or `m³` is `mł`. So only these guesses are used.
constexpr std::string_view reliable_guesses =
    "UTF-8 GB18030 BIG5 EUC-JP EUC-KR UHC WINDOWS-1251 KOI8-R IBM866 WINDOWS-1253";

std::string guess_charset(std::string_view bytes) {
    const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                         uchardet_delete);
    uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
    uchardet_data_end(detector.get());
    const std::string guess = uchardet_get_charset(detector.get());
    if (guess == "SHIFT_JIS") {
        return "CP932"; // Windows' form of it, which keeps the `~` of an address range.
    }
    return is_among(guess, reliable_guesses) ? guess : "WINDOWS-1252";
}

} // namespace

DecodedText decode_list(std::string_view bytes, const std::string& file) {
    const std::string unicode = text::unicode_charset(bytes);
    if (unicode != "UTF-8" || text::is_utf8(bytes)) {
        return {text::from_file(bytes, file, unicode)};
    }
    const std::string charset = guess_charset(bytes);
    return {text::from_file(bytes, file, charset), charset};
}

} // namespace busbar::importer
