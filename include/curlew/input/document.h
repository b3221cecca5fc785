#pragma once

#include <curlew/input/location.h>

#include <mpi.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace curlew::input {

/// Opens a subsection, or sets a key in one. Names are as typed.
struct Statement {
  std::vector<std::string> section;
  std::optional<std::string> key;
  std::vector<std::string> values; ///< one value, or the items of a JSON array
  Location location;               ///< its member `key` is empty
};

/// A subsection that the user names, such as a material.
struct NamedSubsection {
  std::string name; ///< as typed
  Location location;
};

/// A parameter file with its includes and overrides, before any key has been looked up.
struct Document {
  std::string file;
  std::vector<Statement> statements;

  /// Whether the document pretends to have a subsection NAME wherever the user may name one, so
  /// that the manual can list its keys.
  bool is_template = false;

  /// The ranks that read its tables together. It is null if the document is not from the disk.
  MPI_Comm comm = MPI_COMM_NULL;

  /// The subsections of a subsection, in the order of their first mention. Throws InputError.
  std::vector<NamedSubsection> subsections(const std::string &section) const;

  /// The value of a key outside all subsections, in lower case. It is empty if the key is not set.
  /// This is meant for the few keys that decide which others there are.
  std::string peek(std::string_view key) const;
};

/// Reads a .prm or JSON file and then the overrides, such as "Solver/Tolerance=1e-8". Only rank 0
/// touches the disk. Collective; throws InputError on all ranks.
Document read_document(MPI_Comm comm, const std::string &file,
                       const std::vector<std::string> &overrides = {});

/// The same for a file's content, on one rank and without `include` or `Tables`. Paths are relative
/// to `file`.
Document parse_document(std::string_view content, const std::string &file = "input.prm",
                        const std::vector<std::string> &overrides = {});

} // namespace curlew::input
