#pragma once

#include "fields.h"

#include <curlew/input/settings.h>

#include <string>
#include <vector>

namespace curlew::input {

/// When a key has an effect.
struct Condition {
  bool holds = true;
  std::string when = {}; ///< completes "It applies only ..."
};

struct Key {
  std::string name;
  Field field;
  std::string meaning;
  Condition condition = {};

  /// The meaning, the values and the condition, as running text.
  std::string documentation() const;
};

struct Section {
  std::vector<std::string> path; ///< empty at the top level; of length two for a material
  std::vector<Key> keys;
  std::vector<std::string> headings = path; ///< the path as it is written to a file
};

/// The subsection whose own subsections are the materials.
inline constexpr const char *materials_section = "Materials";

/// The settings of an empty file.
Settings default_settings();

/// The one table of all keys, bound to these settings. Conditions reflect their present values.
std::vector<Section> sections_of(Settings &settings);

} // namespace curlew::input
