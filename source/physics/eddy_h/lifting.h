#pragma once

#include "physics/common/superposition.h"
#include "step_equation.h"

#include <curlew/fem/boundary_values.h>
#include <curlew/solvers/linear_solver.h>

namespace curlew::physics::eddy_h {

/// The fixed unknowns of H. The arguments must outlive the object.
class BoundaryData {
public:
  BoundaryData(const fem::Space &space, const Settings &settings);

  /// Collective.
  bddc::SubdomainVectors at(double time);

private:
  const fem::Space &space;
  const Settings &settings;
  fem::BoundaryInterpolation interpolation;
};

/// Linear media that are too resistive to screen anything within a typical step. Collective.
struct ResistiveStandIns {
  ResistiveStandIns(const fem::Space &space, const Media &true_media,
                    const solvers::TimeOptions &time);

  double step_size;
  Media media;
};

/// The boundary data, continued into the domain as they would be if the conductors were too
/// resistive to screen them: an applied field passes through, and a transport current spreads over
/// its conductor. Adding the change of this field to the last solution gives Newton's method a
/// start that meets the new data and overloads no superconductor.
/// All functions are collective.
class Lifting {
public:
  /// The space and the options must outlive the lifting.
  Lifting(const fem::Space &space, const Media &media, const solvers::LinearOptions &solver_options,
          const solvers::TimeOptions &time);

  fem::Field of(const bddc::SubdomainVectors &fixed);

private:
  fem::Field solve(const bddc::SubdomainVectors &fixed);

  const fem::Space &space;
  const solvers::LinearOptions &solver_settings;
  ResistiveStandIns stand_ins;
  Superposition shapes;
  std::optional<StepEquation> equation;
  std::optional<solvers::LinearSolver> solver;
};

} // namespace curlew::physics::eddy_h
