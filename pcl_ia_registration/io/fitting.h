#pragma once

// What the writers share, to fit a file to what their format holds.

#include <pcl_ia_registration/io/meanings.h>

#include <functional>

namespace pcl_ia::io {

using FieldTest = std::function<bool(const Field&)>;

void note_loss(Notes& notes, const std::string& what);

/// Drops the fields that fail the test, and notes their names.
void keep_fields(Fields& fields, Notes& notes, const FieldTest& keeps);

/// What a format holds beside points and their fields.
struct Holds {
  bool faces = false;
  bool viewpoint_and_grid = false;
  bool other_elements = false;
};
void note_structure(const PointFile& file, const Holds& holds, Notes& notes);

/// Gives each value of the arrays that pass the test a field of its own.
void split_arrays(Fields& fields, const FieldTest& splits);

/// Makes all names different, and single words unless `may_have_blanks`. None becomes x, y or z.
void tidy_names(Fields& fields, bool may_have_blanks);

/// Names the normals, colours and intensity as PCL and Open3D look for them. Colours become bytes
/// where that loses nothing. PCL casts no field, so beside float coordinates the rest become
/// floats.
void standardise(PointFile& file, const std::array<const char*, 3>& normal_names, bool as_floats);

/// Between three fields of bytes, or four with alpha, and PCL's one field.
void pack_colour(PointFile& file);
void unpack_colour(PointFile& file);
/// The colours' fields, as bytes. Nothing if there are none, or if bytes would lose something.
std::optional<Triple> colours_as_bytes(PointFile& file);

/// Whether floats round the coordinates by far less than the points' spacing.
bool floats_suffice(const PointFile& file);
/// The same, with a note on what it means for readers of PCD and PLY if they do not.
bool floats_suffice(const PointFile& file, Notes& notes);

}  // namespace pcl_ia::io
