#include <pcl_ia_registration/io/text.h>

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <cstdlib>
#include <limits>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace pcl_ia::io {
namespace {

bool is_blank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

template <typename Unit>
std::string decode_units(std::string_view bytes, bool big_endian) {
  if (bytes.size() % sizeof(Unit) != 0)
    throw FileError("the text is truncated in the middle of a character");
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    const std::size_t place = big_endian ? sizeof(Unit) - 1 - k % sizeof(Unit) : k % sizeof(Unit);
    units[k / sizeof(Unit)] |=
        static_cast<Unit>(std::uint32_t{static_cast<unsigned char>(bytes[k])} << (8 * place));
  }
  return boost::locale::conv::utf_to_utf<char>(units);
}

std::string to_utf8(const std::string& bytes) {
  using std::string_view_literals::operator""sv;
  const auto begins = [&](std::string_view mark) {
    return bytes.compare(0, mark.size(), mark) == 0;
  };
  if (begins("\xFF\xFE\0\0"sv) || begins("\0\0\xFE\xFF"sv))
    return decode_units<char32_t>(bytes, bytes[0] == 0);
  if (begins("\xFF\xFE") || begins("\xFE\xFF"))
    return decode_units<char16_t>(bytes, bytes[0] == '\xFE');
  // Without a mark, UTF-16 shows in that nearly every second byte is zero and the others are not.
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t k = 0; k < sample; ++k) zeros[k % 2] += bytes[k] == 0 ? 1 : 0;
  if (std::min(zeros[0], zeros[1]) == 0 && 3 * std::max(zeros[0], zeros[1]) > sample) {
    return decode_units<char16_t>(bytes, zeros[0] > 0);
  }
  return bytes;
}

/// Programs that were built with older Microsoft compilers print 1.#INF, 1.#QNAN and -1.#IND, with
/// zeros up to the digits that were asked for.
std::optional<double> microsofts_number(std::string_view text) {
  const bool is_negative = !text.empty() && text[0] == '-';
  text.remove_prefix(is_negative ? 1 : 0);
  if (text.substr(0, 3) != "1.#" && text.substr(0, 3) != "1,#") return std::nullopt;
  const std::string_view kind = text.substr(3, text.find('0') - 3);
  if (kind == "INF") return (is_negative ? -1 : 1) * std::numeric_limits<double>::infinity();
  if (kind == "QNAN" || kind == "SNAN" || kind == "IND")
    return std::numeric_limits<double>::quiet_NaN();
  return std::nullopt;
}

}  // namespace

std::string decode_text(const std::string& bytes) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  constexpr char kDosEnd = '\x1A';
  std::string text = to_utf8(bytes);
  while (text.compare(0, kMark.size(), kMark) == 0) text.erase(0, kMark.size());
  if (!text.empty() && text.back() == kDosEnd) text.pop_back();
  return text;
}

std::string_view with_plain_header(const std::string& bytes, std::string& storage) {
  const auto is_ascii = [](char c) { return c != 0 && static_cast<unsigned char>(c) < 0x80; };
  if (bytes.size() < 2 || (is_ascii(bytes[0]) && is_ascii(bytes[1]))) return bytes;
  storage = decode_text(bytes);
  return storage;
}

std::optional<std::string_view> Lines::next() {
  if (text_.empty()) return std::nullopt;
  ++number_;
  const auto length = static_cast<std::size_t>(
      std::find_if(text_.begin(), text_.end(), [](char c) { return c == '\n' || c == '\r'; }) -
      text_.begin());
  const std::string_view line = text_.substr(0, length);
  text_.remove_prefix(length);
  text_.remove_prefix(text_.substr(0, 2) == "\r\n" ? 2 : std::min<std::size_t>(1, text_.size()));
  return line;
}

void Lines::fail(const std::string& cause) const {
  throw FileError(where() + ": " + cause);
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  const std::string_view word =
      text.substr(0, std::find_if(text.begin(), text.end(), is_blank) - text.begin());
  text.remove_prefix(word.size());
  return word;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text))
    words.push_back(word);
  return words;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  std::string shown;
  const char* const end = text.data() + text.size();
  for (const char* next = text.data(); next < text.data() + std::min(kLongest, text.size());) {
    namespace utf = boost::locale::utf;
    const char* const first = next;
    const utf::code_point code = utf::utf_traits<char>::decode(next, end);
    const bool is_control = (code < ' ' && code != '\t') || (code > '~' && code < 0xA0);
    if (code == utf::illegal || code == utf::incomplete) next = first + 1;
    shown += is_control || !utf::is_valid_codepoint(code) ? "?" : std::string(first, next);
  }
  return "'" + shown + (text.size() > kLongest ? "...'" : "'");
}

std::optional<double> number_of(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
#ifdef __cpp_lib_to_chars
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return microsofts_number(text);
#else  // libc++ has long lacked from_chars for doubles.
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string copy(text);
  if (copy.empty() || is_blank(copy[0]) || copy.find_first_of("xX") != std::string::npos)
    return std::nullopt;
  char* end = nullptr;
  errno = 0;
  const double number = strtod_l(copy.c_str(), &end, plain);
  if (errno != 0 || end != copy.data() + copy.size()) return microsofts_number(text);
#endif
  return number;
}

std::optional<std::size_t> count_of(std::string_view text) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return count;
}

std::vector<double> numbers_on(std::string_view line, const Lines& lines) {
  std::vector<double> numbers;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    const std::optional<double> number = number_of(word);
    if (!number) lines.fail(quote(word) + " is not a number");
    numbers.push_back(*number);
  }
  return numbers;
}

std::string text_of(double number, bool is_float) {
  std::array<char, 32> buffer{};
  char* const last = buffer.data() + buffer.size();
  return {buffer.data(), is_float
                             ? std::to_chars(buffer.data(), last, static_cast<float>(number)).ptr
                             : std::to_chars(buffer.data(), last, number).ptr};
}

}  // namespace pcl_ia::io
