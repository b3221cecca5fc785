#pragma once

#include "domain.h"
#include "physics/common/superposition.h"
#include "step_equation.h"

#include <curlew/fem/boundary_values.h>
#include <curlew/solvers/linear_solver.h>

namespace curlew::physics::magnetic_field {

/// The fixed unknowns of H. The domain must outlive the object.
class BoundaryData {
public:
  explicit BoundaryData(const Domain &domain);

  /// Gives their values at a time. Collective.
  bddc::SubdomainVectors at(double time);

private:
  const fem::Space &space;
  const device::Device &device;
  fem::BoundaryInterpolation interpolation;
};

/// Linear laws that are too resistive to screen anything within a typical step. Collective.
struct ResistiveStandIns {
  ResistiveStandIns(const fem::Space &space, const Laws &true_laws,
                    const solvers::TimeOptions &time);

  double step_size;
  Laws laws;
};

/// The boundary data, continued into the domain as they would be if the conductors were too
/// resistive to screen them: an applied field passes through, and a transport current spreads over
/// its conductor. Adding the change of this field to the last solution gives Newton's method a
/// start that meets the new data and overloads no superconductor.
/// All functions are collective.
class Lifting {
public:
  /// The space and the options must outlive the lifting.
  Lifting(const fem::Space &space, const Laws &laws, const solvers::LinearOptions &solver_options,
          const solvers::TimeOptions &time);

  /// Gives the field that continues these fixed unknowns.
  fem::Field lift(const bddc::SubdomainVectors &fixed);

private:
  fem::Field solve(const bddc::SubdomainVectors &fixed);

  const fem::Space &space;
  const solvers::LinearOptions &solver_settings;
  ResistiveStandIns stand_ins;
  Superposition shapes;
  std::optional<StepEquation> equation;
  std::optional<solvers::LinearSolver> solver;
};

} // namespace curlew::physics::magnetic_field
