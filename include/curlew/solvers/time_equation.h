#pragma once

#include <curlew/solvers/drives.h>
#include <curlew/solvers/euler_step.h>
#include <curlew/solvers/lumped_system.h>
#include <curlew/solvers/newton.h>

namespace curlew::solvers {

/// M du/dt + R(u, t) = 0, as a Stepper sees it. All functions are collective.
class TimeEquation {
public:
  virtual ~TimeEquation() = default;

  /// Whether the unknown is a potential of the field. A checkpoint of a potential cannot resume a
  /// run in the field itself, nor the reverse.
  virtual bool is_potential() const { return false; }

  virtual std::vector<Drive> drives() = 0;

  /// The solution for drives that have had their values of t = 0 for ever.
  virtual fem::Field steady_state() = 0;

  /// The static solution for the permanent drives alone, such as magnets. It is empty if there are
  /// none. All of it counts as induced.
  virtual std::optional<fem::Field> permanent_state() { return std::nullopt; }

  /// The equation of the step that was last begun. It is always the same object.
  virtual NonlinearEquation &step_equation() = 0;

  /// Returns the field that Newton's method starts from: one that meets the new boundary data, and
  /// has the induced part of the latest level. The step's fields must live until it is solved.
  virtual fem::Field begin_step(const EulerStep &step) = 0;

  /// Solves the step that was last begun, as Newton::solve() does.
  virtual void solve_step(Newton &newton, fem::Field &u, const std::function<void()> &pause)
  {
    newton.solve(u, pause);
  }

  /// The field without the part that follows its boundary data at once. That part has no error in
  /// time.
  virtual fem::Field induced(const fem::Field &u) = 0;

  /// The norm in which errors are measured, such as (M u, u)^(1/2).
  virtual double norm(const fem::Field &u) = 0;

  /// The currents that the step which was last solved has found, as opposed to given ones. Each has
  /// its error measured by itself, since norm() may hardly see it. Each is scaled to about the norm
  /// of the field that it would make in vacuum.
  virtual std::vector<double> free_currents() const { return {}; }

  /// The unknowns beside the field, or null. It is always the same object, and its steps are solved
  /// with those of the field.
  virtual const LumpedSystem *lumped() const { return nullptr; }
};

} // namespace curlew::solvers
