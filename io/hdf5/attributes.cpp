#include <algorithm>

#include "io/hdf5/file_state.hpp"

namespace channel::io::hdf5 {
namespace {

void write_attribute(const Check& check, hid_t file, const std::string& object, const std::string& name,
                     hid_t type, const void* value) {
  const Handle owner = check.own(H5Oopen(file, object.c_str(), H5P_DEFAULT));
  if (check(H5Aexists(owner, name.c_str())) > 0) check(H5Adelete(owner, name.c_str()));
  const Handle space = check.own(H5Screate(H5S_SCALAR));
  const Handle attribute = check.own(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

/// An attribute that holds one value, as a scalar or as an array of one.
Handle open_attribute(const Check& check, hid_t file, const std::string& object, const std::string& name) {
  if (check(H5Aexists_by_name(file, object.c_str(), name.c_str(), H5P_DEFAULT)) == 0) {
    check.fail("there is no such attribute");
  }
  Handle attribute = check.own(H5Aopen_by_name(file, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  const Handle space = check.own(H5Aget_space(attribute));
  if (H5Sget_simple_extent_npoints(space) != 1) check.fail("it is not a single value");
  return attribute;
}

}  // namespace

bool File::has_attribute(const std::string& name, const std::string& object) const {
  const Check check = Check::reading(state_->place(object));
  return has(object) && check(H5Aexists_by_name(state_->file, object.c_str(), name.c_str(), H5P_DEFAULT)) > 0;
}

// Text has a fixed length: HDF5 keeps text of variable length in a heap that no checksum covers.
void File::set_attribute(const std::string& name, std::string_view text, const std::string& object) {
  state_->change(object, [&](const Check& check) {
    const Handle type = check.own(H5Tcopy(H5T_C_S1));
    check(H5Tset_size(type, std::max<std::size_t>(text.size(), 1)));
    check(H5Tset_strpad(type, H5T_STR_NULLPAD));
    check(H5Tset_cset(type, H5T_CSET_UTF8));
    write_attribute(check, state_->file, object, name, type, std::string(text).c_str());
  });
}

void File::write_number(const std::string& name, const void* value, Type type, const std::string& object) {
  state_->change(object, [&](const Check& check) {
    write_attribute(check, state_->file, object, name, native_type(type), value);
  });
}

void File::read_number(const std::string& name, void* value, Type type, const std::string& object) const {
  const Check check = Check::reading(state_->place(object) + ", attribute " + name);
  const Handle attribute = open_attribute(check, state_->file, object, name);
  const H5T_class_t kind = H5Tget_class(check.own(H5Aget_type(attribute)));
  if (kind != H5T_FLOAT && kind != H5T_INTEGER) check.fail("it is not a number");
  check(H5Aread(attribute, native_type(type), value));
}

std::string File::read_text(const std::string& name, const std::string& object) const {
  const Check check = Check::reading(state_->place(object) + ", attribute " + name);
  const Handle attribute = open_attribute(check, state_->file, object, name);
  const Handle type = check.own(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING) check.fail("it is not text");
  if (check(H5Tis_variable_str(type)) > 0) {
    char* characters = nullptr;
    check(H5Aread(attribute, type, static_cast<void*>(&characters)));
    const std::unique_ptr<char, decltype(&H5free_memory)> owner(characters, &H5free_memory);
    return characters != nullptr ? characters : "";
  }
  std::string text(H5Tget_size(type), '\0');
  check(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

}  // namespace channel::io::hdf5
