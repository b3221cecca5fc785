#pragma once

#include <curlew/bddc/solver.h>
#include <curlew/parallel/collectives.h>
#include <curlew/results/resources.h>

#include <nlohmann/json.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace curlew::results {

/// Named numbers, and lists and groups of them.
using Json = nlohmann::ordered_json;

/// The contents of summary.json, which docs/reference/outputs.md describes.
struct Summary {
  GlobalIndex cells = 0;
  GlobalIndex dofs = 0;
  GlobalIndex subdomains = 0;
  int order = 1;

  bool is_direct = false;
  bool converged = false;
  double iterations = 0;  ///< in a transient run, the mean of the linear solves
  bool has_solved = true; ///< if not, the figures of the last solve are written as null
  double relative_residual = 0;
  double condition_estimate = 1;
  std::optional<bddc::Report> bddc; ///< empty if no preconditioner was built

  Json entries = Json::object(); ///< the results of the kind of problem
  Usage usage;
  std::vector<std::string> warnings; ///< those of the log, which only the first rank has
};

/// Writes summary.json into the folder. A number that is not finite becomes null. Collective.
void write_summary(MPI_Comm comm, const std::filesystem::path &folder, const Summary &summary);

} // namespace curlew::results
