#pragma once

// What PLY's reader and writer share.

#include <pcl_ia_registration/io/point_file.h>

namespace pcl_ia::io {

struct PlyType {
  const char* name;
  const char* sized_name;
  ScalarType type;
};

/// The last two are not in the standard. They are read, but never written.
constexpr std::array<PlyType, 10> kPlyTypes{{{"char", "int8", {'I', 1}},
                                             {"uchar", "uint8", {'U', 1}},
                                             {"short", "int16", {'I', 2}},
                                             {"ushort", "uint16", {'U', 2}},
                                             {"int", "int32", {'I', 4}},
                                             {"uint", "uint32", {'U', 4}},
                                             {"float", "float32", {'F', 4}},
                                             {"double", "float64", {'F', 8}},
                                             {"long", "int64", {'I', 8}},
                                             {"ulong", "uint64", {'U', 8}}}};

/// PCL keeps the viewpoint and the grid in an element "camera". These copy them out and back in.
void read_camera(PointFile& file);
void write_camera(PointFile& file);

}  // namespace pcl_ia::io
