#pragma once

#include "jacobian.h"

#include <curlew/solvers/time_equation.h>

#include <optional>

namespace curlew::physics::magnetic_field {

/// The fraction of the stored power that counts towards the scale of a correction. At the default
/// tolerance, a correction below 1e-10 of the field itself is then accepted as round-off.
inline constexpr double field_resolution = 1e-12;

/// The powers that a field has in a step, in watts.
struct Powers {
  double dissipation = 0; ///< (E, J)
  double leakage = 0;     ///< the further dissipation that is owed to limiting the resistivity
  double storage = 0;     ///< (mu H, H) / step
};

/// R(H) . v = ((B(H) - B at the start) / step, v) + (E(curl H), curl v) - (f, v) = 0. Passive
/// materials are left out of all but the Jacobian.
///
/// For a given Jc, R is the gradient of a strictly convex energy. Derivatives leave out how Jc
/// depends on B, which keeps them symmetric; each residual renews Jc, see LaggedJc. Corrections are
/// measured against the power that the step dissipates and stores.
///
/// The power law is left to Supercurrents. Plain superconductors have only a mass matrix besides,
/// so that their cells need no further visit.
class StepEquation : public solvers::NonlinearEquation {
public:
  /// The Jacobian is that of the edge space. The space and the laws must outlive the equation.
  StepEquation(const fem::Space &space, const Laws &laws, input::VectorExpression source,
               bool with_mass_matrices);

  /// This equation has no source, and its Jacobian is that of a joint space.
  StepEquation(const fem::JointSpace &joint, const Laws &laws, const solvers::LinearOptions &solver,
               std::vector<Resistor> resistors);

  /// Must precede the other functions. The step's fields must live while they are called.
  /// Collective.
  void set_step(const solvers::EulerStep &step);

  /// Limits the stiffness of ohmic materials. Each step resets that to the usual one.
  void set_stiffness_limit(double stiffness) { limit = stiffness; }

  bool is_linear() const override { return laws.is_linear(); }
  solvers::Advice advice() const override;
  solvers::Residual residual(const fem::Field &H) override;
  std::vector<int> linearise(const fem::Field &H) override;
  std::span<const bddc::Subdomain> jacobian() const override { return matrices.subdomains(); }

  solvers::Line line(const fem::Field &H, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override;

  /// Gives (mu H, H) outside the passive materials; see the function of that name in cell_state.h.
  double magnetic_square(const fem::Field &H) const;

  /// The powers at the field of the last residual.
  const Powers &powers() const { return last_powers; }

  /// Runs Newton's method, which must work on this equation or on one that wraps it. If the usual
  /// limit on the stiffness lets too much current leak, it runs again with the higher one.
  void solve(solvers::Newton &newton, fem::Field &H, const std::function<void()> &pause);

  /// Makes the laws of a cell's state those of the last residual.
  void adapt_laws(const fem::CellValues &cell, CellState &its_state) const;

private:
  StepEquation(const fem::Space &space, const fem::JointSpace *joint, const Laws &laws,
               const std::function<Jacobian()> &make_jacobian);

  /// Subtracts the terms of the visited materials from the load, and returns this rank's powers and
  /// stiffness.
  std::pair<Powers, double> add_visited_cells(const fem::Field &H, bddc::SubdomainVectors &load);

  /// Runs Newton's method once.
  void iterate(solvers::Newton &newton, fem::Field &H, const std::function<void()> &pause);

  /// Gives the B at the start of the step less the present one, in the cell that `values` and
  /// `state` are on.
  void find_fall_of_flux(std::vector<Vector3> &fall);

  /// The leakage as a share of the step's power.
  double relative_leakage() const;

  void fill_coefficients(fem::CellCoefficients &coefficients) const;

  const fem::Space &space;
  const Laws &laws;
  input::VectorExpression source_formulas;
  std::vector<bool> visited; ///< the materials that are neither passive nor plain superconductors
  mutable fem::CellValues values;
  CellState state;
  device::CellLaws earlier_laws; ///< room for find_fall_of_flux()
  fem::MassMatrix plain_mass;    ///< (mu u, v) in the plain superconductors
  Supercurrents supercurrents;
  Jacobian matrices;

  const fem::Field *start = nullptr;
  std::vector<solvers::EulerStep::Level> levels;
  std::optional<bddc::SubdomainVectors> source_load; ///< (f, v); empty without a source
  std::vector<double> old_coefficients;              ///< room for find_fall_of_flux()
  std::vector<Vector3> old_field;
  double step_size = 0, limit = usual_stiffness;
  double end_time = 0;
  std::optional<double> solved_time; ///< the end of the last step, if its solve has converged
  Powers last_powers;
  std::optional<double> plain_storage;  ///< W; of the step's first field
  std::optional<double> storage_change; ///< (mu d, d) / step, for the step's first direction d
};

} // namespace curlew::physics::magnetic_field
