#pragma once

#include <pcl_ia_registration/io/point_file.h>

#include <optional>
#include <string_view>

namespace pcl_ia::io {

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32. Bytes of a legacy code page pass
/// through, since numbers are the same in all of them.
std::string decode_text(const std::string& bytes);

/// For a file whose header may be followed by binary data: the bytes as they are, unless an editor
/// has saved them with a byte-order mark or in UTF-16. Then the result lives in `storage`.
std::string_view with_plain_header(const std::string& bytes, std::string& storage);

/// Reads lines that end in LF, CRLF or CR.
class Lines {
 public:
  explicit Lines(std::string_view text) : text_(text) {}

  std::optional<std::string_view> next();
  /// What follows the line last read. A header's last line may be followed by binary data.
  std::string_view rest() const { return text_; }
  /// "line 12", of the line last read.
  std::string where() const { return "line " + std::to_string(number_); }
  /// Throws FileError with the number of the line last read.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::string_view text_;
  std::size_t number_ = 0;
};

std::string_view trimmed(std::string_view text);
/// Takes the next run of characters that are not blank off the front; empty at the end.
std::string_view take_word(std::string_view& text);
std::vector<std::string_view> words_of(std::string_view text);
std::string lower_case(std::string_view text);
/// In quotes, shortened and made printable, for a message.
std::string quote(std::string_view text);

/// The whole text as a number with a decimal point; "nan" and "inf" are numbers.
std::optional<double> number_of(std::string_view text);
std::optional<std::size_t> count_of(std::string_view text);
/// All words of a line that `lines` has just read. Throws FileError if one is not a number.
std::vector<double> numbers_on(std::string_view line, const Lines& lines);
/// The shortest text that reads back as the same number.
std::string text_of(double number, bool is_float = false);

}  // namespace pcl_ia::io
