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

  /// Those of a coupled equation, which add to the field's; as fem::estimate_errors(), or empty.
  std::vector<double> further_errors{};
};

/// A problem without time. The driver writes its fields, probes, tables and summary.
class Stationary : public Timeless {
public:
  void solve_on_mesh(const Context &context, Output &output,
                     std::vector<bddc::SubdomainVectors> start, Outcome &outcome) final;

  /// The work that may still find bad input. No file has been touched yet.
  virtual void prepare(const Context &context) = 0;

  /// From these free unknowns, if there are any.
  virtual Solution solve(const Context &context, bddc::SubdomainVectors start) = 0;

  /// Gives the values from which the error of that field is estimated.
  virtual fem::StateSampler sampler_of(const fem::Field &field) const = 0;
};

} // namespace curlew::driver
