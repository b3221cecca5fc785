#pragma once

#include <curlew/input/binding.h>

#include <map>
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
  Binding binding;
  std::string meaning;
  Condition condition = {};

  /// Whether the kind reads the key only to refuse any value but the default.
  bool is_refused = false;

  // The schema sets these.
  std::vector<std::string> kinds = {}; ///< the kinds of problem that have the key; empty for all
  bool in_use = true;                  ///< whether the kind at hand is among them

  bool has_effect() const { return in_use && condition.holds; }

  /// The kinds and the condition, to complete "It applies only ...". Empty if it always does.
  std::string restriction() const;

  /// The meaning, the values and the restriction, as running text.
  std::string documentation() const;
};

/// The path of a subsection. It is empty at the top level, and has the length two for a subsection
/// that the user names, such as a material.
using Path = std::vector<std::string>;

struct Section {
  Path path;
  std::vector<Key> keys;
  Path headings = path; ///< the path as it is written to a file
};

/// All keys. Each part of the program adds its own, and the reader, the printed defaults and the
/// manual's tables are made from them. A key's condition reflects the values at the time of its
/// declaration.
class Schema {
public:
  /// Sections and keys keep the order of their first mention.
  void add(const Path &path, std::vector<Key> keys);

  /// Adds the keys of one kind of problem. A key that several kinds have keeps its first meaning,
  /// and is bound to the kind that is in use.
  void merge(const Schema &own, const std::string &kind, bool in_use);

  const std::vector<Section> &sections() const { return all; }

private:
  Section &section(const Path &path);

  std::vector<Section> all;
  std::map<Path, std::size_t> places;
};

} // namespace curlew::input
