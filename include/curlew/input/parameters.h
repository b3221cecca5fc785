#pragma once

#include <curlew/input/document.h>
#include <curlew/input/schema.h>

#include <functional>
#include <set>
#include <string>
#include <vector>

namespace curlew::input {

class TableFunction;

/// A key that is set away from its default, but has no effect in the run.
struct IdleKey {
  Path section;
  Key key;
  Location location;
};

/// What reading a document leaves, besides the values.
struct Record {
  std::vector<std::string> warnings; ///< whole sentences, without a leading "warning:"
  std::vector<IdleKey> idle_keys;
  std::string as_used; ///< every value, as a file that runs from any folder
  std::vector<std::shared_ptr<const TableFunction>> tables;
};

/// Keys and subsections by their paths, such as {"Solver", "Tolerance"}.
using Paths = std::set<Path>;

inline Path path_of(Path section, const Key &key)
{
  section.push_back(key.name);
  return section;
}

/// Sets the members that the keys of `declare` are bound to, and calls `complete` for the rules
/// that span several keys. `variable_defaults` are the keys whose default depends on the kind of
/// problem. If the run neither sets nor uses such a key, it is only a comment in Record::as_used,
/// since that text may be edited for another run. Collective if the document has tables; throws
/// InputError.
Record interpret(const Document &document, const std::function<Schema()> &declare,
                 const std::function<void()> &complete, const Paths &variable_defaults = {});

/// A parameter file with every key, its meaning and its present value. The inactive keys and
/// subsections are only comments in it.
std::string commented_parameters(const Schema &schema, const Paths &inactive);

/// The tables of docs/reference/parameters.md.
std::string parameter_reference(const Schema &schema);

} // namespace curlew::input
