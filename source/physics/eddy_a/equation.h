#pragma once

#include "physics/induction/drives.h"
#include "step_equation.h"

namespace curlew::physics::eddy_a {

/// sigma dA/dt + curl H(Ba + curl A) = J. Errors in time are measured by the magnetic energy.
class Equation : public solvers::TimeEquation {
public:
  /// The references must outlive the equation.
  Equation(magnetic::Discretisation &discretisation, const driver::Context &context);

  bool is_potential() const override { return true; }
  std::vector<solvers::Drive> drives() override;
  fem::Field steady_state() override;
  std::optional<fem::Field> permanent_state() override;
  StepEquation &step_equation() override { return of_step; }
  fem::Field begin_step(const solvers::EulerStep &step) override;
  void solve_step(solvers::Newton &newton, fem::Field &A,
                  const std::function<void()> &pause) override;
  fem::Field induced(const fem::Field &A) override { return A; }
  double norm(const fem::Field &A) override;
  std::vector<double> free_currents() const override { return with_voltage(last.currents); }

  /// Of the step that was last solved. It stays in its place.
  const Outcome &outcome() const { return last; }

private:
  fem::Field solve_static(const magnetic::Model &model, bddc::SubdomainVectors current_load) const;

  magnetic::Discretisation &on;
  const driver::Context context;
  StepEquation of_step;
  fem::CellValues values;
  induction::FreeCurrents with_voltage;
  Outcome last;
};

} // namespace curlew::physics::eddy_a
