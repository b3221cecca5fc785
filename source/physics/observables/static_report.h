#pragma once

#include "report.h"

#include <curlew/driver/stationary.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/newton.h>

namespace curlew::physics::observables {

/// Builds up the driver::Solution of a field at rest, in any formulation. All functions are
/// collective.
class StaticReport {
public:
  /// The references must outlive the report.
  StaticReport(const device::Model &model, const fem::Space &space, const driver::Context &context);

  /// What the solves record of themselves goes here.
  driver::Results &records() { return solution.results; }

  /// Solves for u, and records the effort even if that throws ConvergenceError. `effort` is what
  /// has been spent on u before.
  void run_newton(solvers::Newton &newton, fem::Field &u, solvers::NewtonEffort effort = {});

  /// Measures a field that has converged, and logs the results.
  void measure(Meter &meter, const Views &views, const SteadyCoils &coils);

  /// Takes the place of measure() if the field has not converged.
  void fail(const ConvergenceError &error) { solution.failure = error.what(); }

  /// `work` is the product of the load and the field, and `views` serves the field files.
  driver::Solution finish(fem::Field field, double work, ViewMaker views) &&;

private:
  const device::Model &model;
  const fem::Space &space;
  const driver::Context &context;
  driver::Solution solution;
  results::Json entry; ///< the summary's `magnetic`
};

} // namespace curlew::physics::observables
