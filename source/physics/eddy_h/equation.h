#pragma once

#include "lifting.h"

namespace curlew::physics::eddy_h {

/// The field on the boundary, and the source. Collective.
std::vector<solvers::Drive> drives_of(const fem::Space &space, const Settings &settings);

/// mu dH/dt + curl E(curl H) = f. The induced field is H less the Lifting of its boundary data.
class Equation : public solvers::TimeEquation {
public:
  /// The references must outlive the equation.
  Equation(const fem::Space &space, const Media &media, const Settings &settings,
           const driver::Settings &shared);

  std::vector<solvers::Drive> drives() override { return drives_of(space, settings); }
  fem::Field steady_state() override;
  StepEquation &step_equation() override { return of_step; }
  fem::Field begin_step(const solvers::EulerStep &step) override;
  void solve_step(solvers::Newton &newton, fem::Field &H,
                  const std::function<void()> &pause) override;
  fem::Field induced(const fem::Field &H) override;
  double norm(const fem::Field &H) override { return magnetic_norm(space, media, values, H); }

private:
  const fem::Space &space;
  const Media &media;
  const Settings &settings;
  const driver::Settings &shared;
  BoundaryData boundary;
  Lifting lifting;
  StepEquation of_step;
  fem::CellValues values;
};

} // namespace curlew::physics::eddy_h
