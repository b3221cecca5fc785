#pragma once

#include <curlew/input/document.h>
#include <curlew/input/schema.h>

#include <string>
#include <vector>

// The user names the parts of a device, such as coils and magnets, by giving each a subsection.
// A `Part` is a struct with the members `name` and `location`, and with the values of its keys.

namespace curlew::physics {

/// Makes a part with default values for each subsection of `section`, in the order of the file.
template <typename Part>
std::vector<Part> named_parts(const input::Document &document, const std::string &section)
{
  std::vector<Part> parts;
  for (const auto &[name, location] : document.subsections(section))
    parts.push_back({.name = name, .location = location});
  return parts;
}

/// Declares the section, and in it a subsection with the keys `keys_of(part)` for each part.
template <typename Part, typename KeysOf>
void declare_parts(input::Schema &schema, const std::string &section, std::vector<Part> &parts,
                   const KeysOf &keys_of)
{
  schema.add({section}, {});
  for (Part &part : parts)
    schema.add({section, part.name}, keys_of(part));
}

} // namespace curlew::physics
