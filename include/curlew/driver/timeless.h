#pragma once

#include <curlew/driver/simulation.h>
#include <curlew/fem/space.h>

#include <exception>

namespace curlew::driver {

/// What the solves on one mesh yield.
struct Outcome {
  Results results;
  std::exception_ptr failure;             ///< a ConvergenceError; then only the results count
  std::function<void()> complete = [] {}; ///< writes what only the last mesh needs

  // These are needed only if a more accurate solve may follow.
  std::vector<double> errors;     ///< as fem::estimate_errors()
  std::vector<fem::Field> fields; ///< from which the next mesh starts
  results::Table row;             ///< the values that should settle
};

/// A problem without time, whose mesh can be adapted.
class Timeless : public Simulation {
public:
  Results run(const Context &context, Output &output) final;

  /// Solves on this mesh, and leaves the last files to conclude(). `start` is empty, or has the
  /// Outcome::fields of the previous solve, moved into space(). Until the outcome is concluded, it
  /// must not be moved, and this object must stay alive.
  virtual void solve_on_mesh(const Context &context, Output &output,
                             std::vector<bddc::SubdomainVectors> start, Outcome &outcome) = 0;

  /// Writes the tables and the summary, and throws the failure if there is one.
  Results conclude(const Context &context, Output &output, Outcome &outcome) const;
};

} // namespace curlew::driver
