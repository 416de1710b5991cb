#pragma once

// What fields mean, by the names that programs give them or else by their values.

#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io {

/// The positions of three fields that hold one number each.
using Triple = std::array<std::size_t, 3>;

/// In lower case, with only its letters and digits.
std::string plain_name(std::string_view name);

/// The fields whose plain names are these.
std::optional<Triple> find_triple(const Fields& fields, const std::array<std::string, 3>& names);
std::vector<Triple> find_normals(const Fields& fields);
std::optional<Triple> find_colours(const Fields& fields);
/// Null if there is none.
Field* find_intensity(Fields& fields);

Eigen::Vector3d vector_at(const Fields& fields, const Triple& triple, std::size_t item);

/// The name of a column that has none; `position` counts from 0.
std::string made_up_name(std::size_t position);

/// Names the columns with made-up names that hold normals or colours. The fourth is the intensity
/// if the format `expects_intensity`. Returns what it guessed, as clauses for note_guess().
std::vector<std::string> guess_meanings(PointFile& file, bool expects_intensity);

/// Such as "columns 4, 5, 6 as normals".
std::string taken_as(const std::vector<std::size_t>& positions, const std::string& meaning);
void note_guess(PointFile& file, const std::vector<std::string>& clauses);

/// Applies the user's Columns to a row's `names`. Returns the positions of x, y and perhaps z.
std::vector<std::size_t> apply_columns(const Columns& columns, std::vector<std::string>& names);
/// They are a name for each column, not a choice among them.
bool name_every_column(const Columns& columns);

}  // namespace pcl_ia::io
