#pragma once

// Little-endian values at fixed places, as binary headers have them.

#include <cstring>
#include <string>
#include <string_view>

namespace pcl_ia::io {

/// Precondition of both: the value lies within the bytes.
template <typename Value>
Value load(std::string_view bytes, std::size_t at) {
  Value value;
  std::memcpy(&value, bytes.data() + at, sizeof value);
  return value;
}

template <typename Value>
void store(std::string& bytes, std::size_t at, Value value) {
  std::memcpy(&bytes[at], &value, sizeof value);
}

}  // namespace pcl_ia::io
