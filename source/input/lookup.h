#pragma once

#include "statements.h"

#include <curlew/input/schema.h>

#include <map>

namespace curlew::input {

/// Finds what a statement names, whatever its letter case. Otherwise throws an InputError with the
/// likely cure. The sections must outlive it.
class Lookup {
public:
  explicit Lookup(const std::vector<Section> &sections);

  std::size_t section(const Statement &statement) const;
  std::size_t key(const Statement &statement, const Section &section) const;

private:
  const std::vector<Section> &sections;
  std::map<std::vector<std::string>, std::size_t> by_path;
};

/// Letter case does not matter, and an underscore may stand for a space.
bool is_spelling_of(std::string_view typed, std::string_view key);

/// The warning for a key or a constant that one file sets twice.
std::string replacement_warning(const Location &later, const Location &earlier);

/// The path of a key as one text, such as "Solver/Tolerance".
std::string full_name(std::vector<std::string> section, const std::string &key);

} // namespace curlew::input
