// What a header claims, against what the file holds.

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/text.h>

namespace pcl_ia::io {

void check_claim(std::size_t points) {
  if (points <= kMostPoints) return;
  throw TooManyPoints("it claims " + std::to_string(points) + " points, above the limit of " +
                      std::to_string(kMostPoints));
}

void check_rest(std::string_view rest, std::size_t claimed, std::size_t width, Notes& notes) {
  using std::string_view_literals::operator""sv;
  if (width == 0 || rest.size() < width ||
      rest.find_first_not_of("\0 \r\n"sv) == std::string_view::npos)
    return;
  if (rest.size() % width == 0) {
    throw FileError("its header claims " + std::to_string(claimed) + " points, but it holds " +
                    std::to_string(claimed + rest.size() / width) + ": correct the count");
  }
  notes.push_back(std::to_string(rest.size()) + " bytes beyond the " + std::to_string(claimed) +
                  " points that its header claims are not read");
}

void note_widened(const Fields& declared, const Fields& read, Notes& notes) {
  for (std::size_t k = 0; k < declared.size(); ++k) {
    if (declared[k].type.kind != read[k].type.kind || declared[k].type.size != read[k].type.size) {
      notes.push_back("the field " + quote(read[k].name) +
                      " has values that its type cannot hold, so it is read as doubles");
    }
  }
}

void fail_as_truncated(std::size_t claimed, std::size_t held, const std::string& items) {
  throw FileError("the file is truncated: it claims " + std::to_string(claimed) + " " + items +
                  ", but holds " + std::to_string(held));
}

}  // namespace pcl_ia::io
