#pragma once

#include <curlew/driver/problem.h>
#include <curlew/input/parameters.h>

#include <span>

namespace curlew::driver {

/// A parameter file, read and checked as far as that is possible without the mesh.
struct Case {
  const Kind *kind = nullptr;
  Settings settings;
  std::unique_ptr<Problem> problem;

  std::vector<std::string> warnings; ///< whole sentences, without a leading "warning:"
  std::string as_used;               ///< every value, as a file that runs from any folder
  std::vector<std::shared_ptr<const input::TableFunction>> tables;
};

/// Reads and checks a document. The first of the kinds is the default, and all of them must outlive
/// the case. Collective if the document has tables; throws InputError.
Case read_case(const input::Document &document, std::span<const Kind> kinds);

/// A parameter file with every key, its meaning and its default.
std::string default_parameters(std::span<const Kind> kinds);

/// The tables of docs/reference/parameters.md.
std::string parameter_reference(std::span<const Kind> kinds);

} // namespace curlew::driver
