#pragma once

#include "domain.h"
#include "physics/observables/history.h"
#include "step_equation.h"

#include <curlew/driver/transient.h>

namespace curlew::physics::magnetic_field {

/// What the formulations h and h-phi check and report alike. All functions are collective.
class TransientOutputs {
public:
  /// The references must outlive this. The equation is that of the steps.
  TransientOutputs(const Domain &domain, const StepEquation &equation,
                   observables::History::Columns columns);

  void warn_of_doubtful_data(results::Log &log) const;

  /// The terminals are read after each step, so the reference to them must stay valid. A caller may
  /// give `norm`, which is (mu H, H)^(1/2) over all cells, if that is quicker than a visit to them.
  driver::Observables observables(const observables::Terminals &terminals,
                                  std::function<double(const fem::Field &H)> norm = {});

  /// As driver::Transient::summarise(). `has_loop` says that all power has come through the
  /// boundary on which the field is imposed.
  void summarise(const solvers::TimeState &state, const results::Table &rows,
                 const std::optional<solvers::Cycle> &cycle, const device::Memory &memory,
                 bool has_loop, results::Json &entries, results::Log &log);

private:
  void warn_of_air(const fem::Field &H, std::span<const double> losses, results::Log &log) const;

  const Domain &model;
  const StepEquation &step_equation;
  observables::History history;
};

} // namespace curlew::physics::magnetic_field
