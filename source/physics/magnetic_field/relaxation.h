#pragma once

#include "step_equation.h"

namespace curlew::physics::magnetic_field {

/// Finds a steady state by steps in ohmic laws. Each step is so long that the eddy currents die
/// away within it. A formulation says how such a step is taken. All functions are collective.
class Relaxation {
public:
  /// The references must outlive the object. No step is shorter than `least_step`.
  Relaxation(const fem::Space &space, const Laws &laws, const input::VectorExpression &source,
             double least_step = 0);
  virtual ~Relaxation() = default;

  /// Goes from a first guess to the field that the drives of t = 0 leave after a long time in the
  /// normal state. An applied field passes through everything, and a transport current spreads by
  /// the conductivities, or over the superconductors by their Jc. Throws InputError for a source
  /// that has no steady state. The caller must say whether a voltage drives a coil, since the first
  /// stand-ins conduct too poorly to show its current.
  fem::Field settle(fem::Field H, bool has_voltage = false);

protected:
  /// Makes the next steps use these laws, which live until the next call.
  virtual void use(const Laws &stand_ins, bool with_source) = 0;

  /// Solves a step for H. The first of all starts from no field at all.
  virtual Powers solve(const solvers::EulerStep &step, bool is_first, fem::Field &H) = 0;

  virtual double norm(const fem::Field &H) = 0;

private:
  struct Outcome {
    bool has_settled = false, has_current = false;
  };

  Outcome run(Laws stand_ins, bool with_source, double size, fem::Field &H);

  const fem::Space &edge_space;
  const Laws &true_laws;
  const input::VectorExpression &source_formulas;
  double shortest_step;
  std::optional<Laws> present_laws;
  bool has_begun = false;
};

} // namespace curlew::physics::magnetic_field
