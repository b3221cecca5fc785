#pragma once

#include "lifting.h"

namespace curlew::physics::magnetic_field {

/// mu dH/dt + curl E(curl H) = f. The induced field is H less the Lifting of its boundary data.
class TimeEquation : public solvers::TimeEquation {
public:
  /// The domain must outlive the equation.
  explicit TimeEquation(const Domain &domain);

  std::vector<solvers::Drive> drives() override { return model.outer_drives(); }
  fem::Field steady_state() override;
  StepEquation &step_equation() override { return equation; }
  fem::Field begin_step(const solvers::EulerStep &step) override;
  void solve_step(solvers::Newton &newton, fem::Field &H,
                  const std::function<void()> &pause) override;
  fem::Field induced(const fem::Field &H) override;
  double norm(const fem::Field &H) override { return std::sqrt(equation.magnetic_square(H)); }

  const device::Memory &memory() const { return past; }

private:
  const Domain &model;
  BoundaryData boundary;
  Lifting lifting;
  StepEquation equation;
  device::Memory past;
};

} // namespace curlew::physics::magnetic_field
