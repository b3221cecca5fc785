#pragma once

#include <curlew/driver/output.h>
#include <curlew/solvers/time_state.h>

namespace curlew::driver {

/// Where a transient run begins.
struct Resumption {
  std::optional<solvers::TimeState> state; ///< empty at t = 0
  solvers::Record record;
  bool has_same_parameters = false;         ///< whether the earlier part of the run had the same
  std::vector<std::string> changed_physics; ///< the changes that make it another problem
};

/// Reads the checkpoint if the run is to be resumed. A run that was killed before its first
/// checkpoint starts from the beginning. Collective; throws InputError.
Resumption find_resumption(const fem::Space &space, const Output &output, results::Log &log);

/// Warns if the physics have changed, or throws InputError if no step is left to follow them.
void guard_physics(const Resumption &resumption, bool has_ended, const Output &output,
                   results::Log &log);

} // namespace curlew::driver
