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

/// Names the normals, colours and intensity as PCL and Open3D look for them. Colours become bytes.
/// PCL casts no field, so beside float coordinates the rest become
/// floats.
void standardise(PointFile& file, const std::array<const char*, 3>& normal_names, bool as_floats,
                 Notes& notes);

/// Between three fields of bytes, or four with alpha, and PCL's one field. Precondition of
/// packing: the colours are bytes.
void pack_colour(PointFile& file);
void unpack_colour(PointFile& file);
/// The value that stands for white: 1, 255, or one of LAS's two ways of filling 16 bits.
double white_of(const Fields& fields, const Triple& colours);
/// Stores the colours as bytes if they are that in all but their type.
void narrow_colours(Fields& fields);
/// The colours' fields, as bytes; nothing if there are none. If that rounds them, it is noted, and
/// with `keeps_exact` the old values stay under other names.
std::optional<Triple> colours_as_bytes(PointFile& file, Notes& notes, bool keeps_exact);

/// Whether floats round the coordinates by far less than the points' spacing.
bool floats_suffice(const PointFile& file);
/// The same, with a note on what it means for readers of PCD and PLY if they do not.
bool floats_suffice(const PointFile& file, Notes& notes);

}  // namespace pcl_ia::io
