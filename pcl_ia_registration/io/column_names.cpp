#include <pcl_ia_registration/io/column_names.h>

#include <pcl_ia_registration/io/coordinate_system.h>
#include <pcl_ia_registration/io/text.h>

#include <algorithm>
#include <array>
#include <cctype>

namespace pcl_ia::io {
namespace {

using Words = std::vector<std::string>;

Words words_in_name(std::string_view name) {
  std::string spaced;
  char last = ' ';
  for (const char c : name) {
    if (c >= 'A' && c <= 'Z' && last >= 'a' && last <= 'z') spaced += ' ';
    const auto byte = static_cast<unsigned char>(c);
    spaced += std::isalnum(byte) != 0 || byte >= 0x80 ? c : ' ';
    last = c;
  }
  spaced = lower_case(spaced);
  const std::vector<std::string_view> words = words_of(spaced);
  return {words.begin(), words.end()};
}

/// `list` is parted by blanks.
bool is_among(std::string_view word, std::string_view list) {
  for (std::string_view entry = take_word(list); !entry.empty(); entry = take_word(list)) {
    if (entry == word) return true;
  }
  return false;
}

bool has_one_of(const Words& words, std::string_view list) {
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_among(word, list); });
}

/// Returns whether there was one.
bool take_out(Words& words, std::string_view list) {
  const std::size_t before = words.size();
  words.erase(std::remove_if(words.begin(), words.end(),
                             [&](const std::string& word) { return is_among(word, list); }),
              words.end());
  return words.size() < before;
}

bool is_place(std::string_view word) {
  return is_among(word, "point points pos position coord coords coordinate coordinates xyz vertex");
}

bool names_a_deviation(std::string_view word) {
  for (const std::string_view stem :
       {"std", "sigma", "err", "deviation", "variance", "covar", "rms", "accura", "precis",
        "uncert", "toler", "resid", "delta", "diff", "veloc", "confid"}) {
    if (word.substr(0, stem.size()) == stem) return true;
  }
  return is_among(word,
                  "sd sdev sig dev var cov acc prec unc tol vel conf sdx sdy sdz sde sdn sdu");
}

std::optional<double> metres_in(std::string_view unit) {
  for (const auto& [names, metres] : {std::pair{"m metre metres meter meters", 1.0},
                                      {"ft feet foot usft ftus", kMetresAFoot},
                                      {"km", 1e3},
                                      {"cm", 1e-2},
                                      {"mm", 1e-3},
                                      {"um µm μm", 1e-6},
                                      {"nm", 1e-9},
                                      {"inch inches", kMetresAFoot / 12}}) {
    if (is_among(unit, names)) return metres;
  }
  return std::nullopt;
}

}  // namespace

ColumnName::ColumnName(std::string_view name)
    : words_(words_in_name(name)),
      outer_words_(words_in_name(name.substr(0, name.find_first_of("([")))) {
  is_deviation_ = std::any_of(words_.begin(), words_.end(), names_a_deviation);
  for (const std::string_view sign : {"±", "+/-", "σ", "Δ"})
    is_deviation_ = is_deviation_ || name.find(sign) != std::string_view::npos;
  // A unit comes after the name: mX is none.
  for (std::size_t k = words_.size(); k-- > 1 && !metres_;) {
    metres_ = metres_in(words_[k]);
    if (metres_) words_.erase(words_.begin() + k);
  }
  if (metres_) take_out(words_, "us survey");
}

AxisName ColumnName::as_axis(int axis) const {
  constexpr std::array<std::string_view, 3> kCompass{
      "easting east rechtswert", "northing north hochwert",
      "height elevation elev altitude alt up hgt ht rl höhe hoehe"};
  if (words_.empty() || is_deviation_ || has_one_of(words_, "normal normals")) return {};
  const std::string letter(1, "xyz"[axis]);
  const std::string& first = words_[0];
  Words rest = words_;
  const bool has_compass = take_out(rest, kCompass[axis]);
  if (take_out(rest, letter)) {
    if (rest.empty()) return {AxisRank::plain};
    if (outer_words_ == Words{letter}) return {AxisRank::described, rest};
    if (has_one_of(rest, "n")) return {};
    if (is_place(rest[0])) return {AxisRank::place, rest};
    const bool is_lettered = first.size() == 1 && first != letter && first != "p";
    return {is_lettered ? AxisRank::lettered : AxisRank::qualified, rest};
  }
  if (is_among(first, kCompass[axis])) return {AxisRank::compass, rest, true};
  // Titles speak of the east and the north too.
  if (has_compass && (axis == 2 || has_one_of(words_, "easting northing")))
    return {AxisRank::described, rest, true};
  // ParaView counts the axes, and so do programs that write an array's entries.
  const std::string digit = std::to_string(axis);
  const std::string stem = first.substr(0, first.find(digit));
  if (is_place(stem) && (words_ == Words{stem + digit} || words_ == Words{stem, digit}))
    return {AxisRank::place, {stem}};
  if (words_ == Words{"p" + letter}) return {AxisRank::described, {"p"}};
  rest.erase(rest.begin());
  if (first == std::string(1, "enh"[axis])) return {AxisRank::initial, rest, true};
  if (axis == 2 && is_among(first, "u level")) return {AxisRank::described, rest, true};
  return {};
}

bool ColumnName::is_longitude_or_latitude() const {
  return has_one_of(words_, "lat latitude lon lng longitude");
}

bool ColumnName::is_angle() const {
  return is_longitude_or_latitude() || has_one_of(words_, "deg degree degrees °");
}

bool ColumnName::is_attribute() const {
  return words_.empty() || is_deviation_ ||
         is_among(words_.back(), "id index idx no nr number row name label") ||
         has_one_of(words_,
                    "normal normals nx ny nz red green blue rgb intensity curvature time timestamp "
                    "ring classification");
}

}  // namespace pcl_ia::io
