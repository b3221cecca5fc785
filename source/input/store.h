#pragma once

#include <curlew/input/parameters.h>
#include <curlew/input/schema.h>

#include <list>
#include <map>
#include <string>
#include <vector>

namespace curlew::input {

/// The keys' values as text, which are printed in the format of deal.II's parameter files.
class Store {
public:
  /// Declares every key, with its present value as the default.
  explicit Store(const std::vector<Section> &sections);
  Store(const Store &) = delete;
  Store &operator=(const Store &) = delete;

  /// Returns false, and keeps the old value, if the new one does not fit the key's pattern.
  [[nodiscard]] bool set(const Section &section, const Key &key, const std::string &value);
  std::string get(const Section &section, const Key &key) const;

  std::string print_values() const;
  std::string print_with_documentation() const;

private:
  struct Entry {
    std::string name, value, documentation;
  };

  /// A subsection, or the whole file. Its entries and children are in the order of their first
  /// mention.
  struct Node {
    std::string name;
    std::vector<Entry> entries = {};
    std::list<Node> children = {};
  };

  static void print(const Node &node, const std::string &indent, bool with_documentation,
                    std::string &text);

  Node &node_at(const Path &headings);
  std::string &value_of(const Section &section, const Key &key) const;

  Node root;
  std::map<Path, Node *> nodes{{{}, &root}}; ///< by their headings
};

/// Turns these keys and whole subsections of a file that a Store has printed into comments.
std::string comment_out(const std::string &printed, const Paths &inactive);

} // namespace curlew::input
