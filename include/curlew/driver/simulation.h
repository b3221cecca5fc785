#pragma once

#include <curlew/driver/case.h>
#include <curlew/driver/output.h>
#include <curlew/fem/system.h>
#include <curlew/results/csv.h>
#include <curlew/results/summary.h>
#include <curlew/solvers/checkpoint.h>

#include <map>

namespace curlew::driver {

/// What a run yields, whether or not it writes files. The same on all ranks.
struct Results {
  results::Summary summary;
  std::map<std::string, results::Table> tables; ///< by the stem of the CSV file
};

/// What a simulation works with.
struct Context {
  const Settings &settings;
  results::Log &log;
  results::Timings &timings;
  std::optional<solvers::StoredRun> resumed = {}; ///< the checkpoint that the run resumes, if any
};

/// A problem on a mesh. A kind of problem derives from Stationary, Sweep or Transient, which drive
/// it. All functions are collective.
class Simulation {
public:
  virtual ~Simulation() = default;

  /// The space of the solution that the field files and probes show.
  virtual const fem::Space &space() const = 0;

  /// The dry run: throws the InputError that run() would, as far as it can tell without solving.
  virtual void check(const Context &context) = 0;

  /// Solves and writes the results. Bad input leaves the files of an earlier run as they are. If
  /// the solver fails, writes the summary and then throws ConvergenceError.
  virtual Results run(const Context &context, Output &output) = 0;

  /// A linear system like those of the run, for comparing linear solvers.
  virtual fem::System typical_system(const Context &context) = 0;
};

/// A summary with the sizes and the method.
results::Summary summarise_sizes(const fem::Space &space, const Settings &settings);

} // namespace curlew::driver
