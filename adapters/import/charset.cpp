#include "import/charset.hpp"

#include <cerrno>
#include <memory>
#include <system_error>

#include <iconv.h>
#include <uchardet.h>

#include "import/names.hpp"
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

/// From the first byte that `charset` does not have, the result is not valid UTF-8.
std::string convert(std::string bytes, const std::string& charset) {
    iconv_t converter = iconv_open("UTF-8", charset.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw std::system_error(errno, std::generic_category(), "cannot convert from " + charset);
    }
    std::string utf8(3 * bytes.size(), '\0');
    char* input = bytes.data();
    char* output = utf8.data();
    std::size_t input_left = bytes.size();
    std::size_t output_left = utf8.size();
    iconv(converter, &input, &input_left, &output, &output_left);
    iconv_close(converter);
    utf8.resize(utf8.size() - output_left);
    return input_left == 0 ? utf8 : utf8 + '\xFF';
}

} // namespace

DecodedText decode_list(std::string_view bytes, const std::string& file) {
    if (text::is_utf8(bytes) || text::is_utf16(bytes)) {
        return {text::from_file(bytes, file)};
    }
    const std::string charset = guess_charset(bytes);
    return {text::from_file(convert(std::string(bytes), charset), file), charset};
}

} // namespace busbar::importer
