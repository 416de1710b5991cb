#pragma once

#include <string>
#include <vector>

namespace pcl_ia::report {

/// Any bytes, as text that a page shows literally. All other strings here are markup.
std::string escaped(const std::string& text);

/// To so many significant digits; a dash if it is not a number.
std::string figure(double value, int digits = 3);
std::string percent(double share);
/// A probability, which is never rounded to certainty.
std::string probability(double value);

std::string element(const std::string& name, const std::string& content,
                    const std::string& attributes = {});

using Cells = std::vector<std::string>;
struct Row {
  Cells cells;
  bool is_marked = false;
};
/// Each row's first cell is its heading. It scrolls sideways on a narrow screen.
std::string table(const Cells& heads, const std::vector<Row>& rows);

enum class Tone { good, doubtful, bad };
std::string verdict(Tone tone, const std::string& headline, const std::string& details);

std::string captioned(const std::string& picture, const std::string& caption);
/// A patch of colour with its meaning.
std::string swatch(const std::string& colour, const std::string& label);

std::string page(const std::string& title, const std::string& body);

}  // namespace pcl_ia::report
