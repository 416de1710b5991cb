#pragma once

#include <locale>
#include <sstream>

namespace pcl_ia {

/// The parts in a row, with a decimal point whatever the program's locale.
template <typename... Parts>
std::string sentence_of(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

}  // namespace pcl_ia
