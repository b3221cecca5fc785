#pragma once

#include <curlew/bddc/solver.h>
#include <curlew/input/settings.h>
#include <curlew/parallel/collectives.h>
#include <curlew/results/resources.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace curlew::results {

/// Energy lost in the last period of a transient run, in joules.
struct CycleLoss {
  double period = 0;                   ///< s
  bool from_half_period = false;       ///< the last half period, doubled
  std::map<std::string, double> joule; ///< the integral of J . E, by material
  std::optional<double> magnetisation; ///< the area of the loop, in a uniform applied field
};

struct TransientSummary {
  bool finished = false; ///< false if a signal or a failed step ended the run early
  double time = 0;       ///< reached, in s
  GlobalIndex steps = 0;
  GlobalIndex rejected_steps = 0;
  GlobalIndex newton_iterations = 0;
  GlobalIndex linear_iterations = 0;
  GlobalIndex factored_subdomains = 0;
  double mean_coarse_size = 0;
  std::map<std::string, double> energy; ///< dissipated since the start, by material, in J
  std::optional<CycleLoss> loss_per_cycle;
};

/// The contents of summary.json, which docs/outputs.md describes.
struct Summary {
  struct Errors {
    double l2 = 0, curl = 0;
  };

  GlobalIndex cells = 0;
  GlobalIndex dofs = 0;
  GlobalIndex subdomains = 0;
  int order = 1;

  input::Method method = input::Method::bddc;
  bool converged = false;
  double iterations = 0; ///< in a transient run, the mean of the linear solves
  double relative_residual = 0;
  double condition_estimate = 1;
  std::optional<bddc::Report> bddc; ///< empty if no preconditioner was built

  double work = 0;
  std::optional<Errors> errors;
  std::optional<TransientSummary> transient;
  Usage usage;
};

/// Writes summary.json into the folder. A number that is not finite becomes null. Collective.
void write_summary(MPI_Comm comm, const std::filesystem::path &folder, const Summary &summary);

/// What the solver chose and built, as lines for the log.
std::string describe(const bddc::Report &report);

} // namespace curlew::results
