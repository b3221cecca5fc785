#pragma once

#include <curlew/driver/timeless.h>
#include <curlew/fem/estimator.h>
#include <curlew/results/quantities.h>

namespace curlew::driver {

/// What solving a problem without time yields.
struct Solution {
  fem::Field field;
  results::Quantities quantities; ///< what fields and probes show of it
  Results results;
  results::Table row;                 ///< the values that should settle as the mesh is adapted
  std::optional<std::string> failure; ///< why it did not converge; then only the results count

  /// The squared errors of a coupled equation in each cell, which are added to those of the field.
  /// They have the form of fem::estimate_errors(), and are empty without such an equation.
  std::vector<double> further_errors{};
};

/// A problem without time. The driver writes its fields, probes, tables and summary.
class Stationary : public Timeless {
public:
  void solve_on_mesh(const Context &context, Output &output,
                     std::vector<bddc::SubdomainVectors> start, Outcome &outcome) final;

  /// Does the work that may still find bad input. It is called before any file is touched.
  virtual void prepare(const Context &context) = 0;

  /// Solves the problem. An iteration starts from the free unknowns `start`, unless they are empty.
  virtual Solution solve(const Context &context, bddc::SubdomainVectors start) = 0;

  /// Gives the values from which the error of that field is estimated.
  virtual fem::StateSampler sampler_of(const fem::Field &field) const = 0;
};

} // namespace curlew::driver
