#pragma once

#include "physics/common/efforts.h"
#include "report.h"

#include <curlew/driver/sweep.h>

namespace curlew::physics::observables {

/// Reports a sweep over frequencies in the log and the summary, in any formulation. Each frequency
/// takes one begin(), a record() for each of its solves, and one conclude(). All functions are
/// collective.
class SweepReport {
public:
  /// The references must outlive the report. `all` are the frequencies, in Hz. Throws as Meter
  /// does.
  SweepReport(const device::Model &model, const fem::Space &space, std::vector<double> all);

  driver::Sweep::Plan plan() const;

  void begin(double its_frequency, results::Summary &summary);

  /// Logs how the solver is made, if this is the first solver of the summary.
  void describe(const solvers::LinearSolver &solver, results::Log &log);

  /// As SweepEffort::record(), which throws ConvergenceError for a solve that has failed.
  void record(const linalg::Convergence &result, std::string_view cure,
              const driver::Context &context, results::Summary &summary);

  /// Measures the phasors, logs the results, and appends them to the summary's `harmonic`. The
  /// views are those of both parts, whichever field they are asked for.
  driver::Sweep::Stage conclude(const fem::Field &real_part, ViewMaker views,
                                const CoilPhasors &coils, const driver::Context &context,
                                results::Summary &summary);

private:
  const device::Model &model;
  const fem::Space &space;
  std::vector<double> frequencies;
  Meter meter;
  SweepEffort effort;
  double frequency = 0; ///< the present one
  bool has_described_solver = false;
};

} // namespace curlew::physics::observables
