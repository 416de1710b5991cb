#include <pcl_ia_registration/python/pickling.h>

#include <type_traits>

namespace pcl_ia::python {
namespace {

/// Calls `visit(name, member)` for each member that is kept. A file's notes have been told already.
template <typename Record, typename Visit>
void for_each_member(Record& record, const Visit& visit) {
  using Plain = std::remove_const_t<Record>;
  if constexpr (std::is_same_v<Plain, io::ScalarType>) {
    visit("kind", record.kind);
    visit("size", record.size);
  } else if constexpr (std::is_same_v<Plain, io::Field>) {
    visit("name", record.name);
    visit("type", record.type);
    visit("count", record.count);
    visit("bytes", record.bytes);
    visit("text", record.text);
    visit("length_type", record.length_type);
    visit("ends", record.ends);
  } else if constexpr (std::is_same_v<Plain, io::Element>) {
    visit("name", record.name);
    visit("size", record.size);
    visit("fields", record.fields);
  } else if constexpr (std::is_same_v<Plain, io::CoordinateSystem>) {
    visit("keys", record.keys);
    visit("doubles", record.doubles);
    visit("text", record.text);
    visit("wkt", record.wkt);
    visit("unit_across", record.unit_across);
    visit("unit_up", record.unit_up);
  } else {
    visit("points", record.points);
    visit("coordinate_size", record.coordinate_size);
    visit("fields", record.fields);
    visit("height", record.height);
    visit("viewpoint", record.viewpoint);
    visit("elements", record.elements);
    visit("remarks", record.remarks);
    visit("system", record.system);
    visit("has_standard_time", record.has_standard_time);
    visit("format", record.format);
    visit("original", record.original);
    visit("extras", record.extras);
    visit("moved", record.moved);
  }
}

template <typename Value, typename... Types>
constexpr bool kIsOneOf = (std::is_same_v<Value, Types> || ...);

template <typename Value>
constexpr bool kIsRecord =
    kIsOneOf<Value, io::ScalarType, io::Field, io::Element, io::CoordinateSystem, io::PointFile>;

template <typename Value>
constexpr bool kIsList =
    kIsOneOf<Value, std::vector<std::string>, io::Fields, std::vector<io::Element>>;

/// Strings become bytes, since they may be in any code page or none.
template <typename Value>
py::object saved(const Value& value) {
  if constexpr (std::is_same_v<Value, std::string>) {
    return py::bytes(value);
  } else if constexpr (std::is_same_v<Value, std::optional<io::ScalarType>>) {
    return value ? saved(*value) : py::none();
  } else if constexpr (kIsList<Value>) {
    py::list items;
    for (const auto& item : value) items.append(saved(item));
    return items;
  } else if constexpr (kIsRecord<Value>) {
    py::dict members;
    for_each_member(value, [&](const char* name, const auto& own) { members[name] = saved(own); });
    return members;
  } else {
    return py::cast(value);
  }
}

template <typename Value>
void restore(const py::handle& state, Value& value) {
  if constexpr (std::is_same_v<Value, std::optional<io::ScalarType>>) {
    if (!state.is_none()) restore(state, value.emplace());
  } else if constexpr (kIsList<Value>) {
    for (const py::handle item : state) restore(item, value.emplace_back());
  } else if constexpr (kIsRecord<Value>) {
    for_each_member(value, [&](const char* name, auto& own) {
      if (state.contains(name)) restore(state[name], own);
    });
  } else {
    value = state.cast<Value>();
  }
}

}  // namespace

py::dict state_of(const io::PointFile& file) {
  return saved(file);
}

io::PointFile file_from(const py::dict& state) {
  io::PointFile file;
  restore(state, file);
  return file;
}

}  // namespace pcl_ia::python
