#pragma once

#include "body.h"
#include "heat_capacity.h"

#include <curlew/fem/face_values.h>
#include <curlew/fem/subdomain_assembler.h>
#include <curlew/materials/media.h>
#include <curlew/solvers/newton.h>

namespace curlew::physics::thermal {

/// What the field does at the watched points of a body.
struct Effects {
  std::vector<double> loss; ///< W/m^3
  std::vector<Vector3> B;   ///< empty unless something depends on it
};

/// A step of the enthalpy h, whose rate at the end is
///
///     (h(T) - h(last) + earlier_weight (h(last) - h(earlier))) / size.
struct HeatStep {
  double end_time = 0, size = 0; ///< s
  const fem::Field *last = nullptr;
  const fem::Field *earlier = nullptr; ///< null at order 1
  double earlier_weight = 0;
};

/// The flows of the whole body, in watts.
struct HeatFlows {
  double heating = 0; ///< by the losses and the Heat source
  double cooling = 0; ///< out through the surfaces
  double gross = 0;   ///< the sum of the magnitudes of all their parts

  /// What a steady state leaves unaccounted for, as a share of all flows.
  double imbalance() const { return heating == 0 ? 0 : std::abs(heating - cooling) / gross; }
};

/// The share of the heat by which its balance may fail to close without a warning.
inline constexpr double greatest_defect = 0.01;

/// No material is as hot as this, in kelvin. An iteration that gets there has run away.
inline constexpr double absurd_temperature = 1e6;

/// dh/dt - div(k grad T) = loss + source, with the fluxes through the surfaces.
///
/// The Jacobian leaves out how k depends on T, and whatever makes a hotter point gain more heat. It
/// is thus symmetric and definite. At order 1 the enthalpy is lumped at the nodes, so that a steep
/// front does not undershoot. Where T does fall below all temperatures that are given, it has done
/// so by the error of the elements, and the formulas are evaluated at the lowest of those.
class HeatEquation : public solvers::NonlinearEquation {
public:
  /// The references must outlive the equation, which reads the effects anew after each set_step().
  HeatEquation(const Body &body, const materials::Media &media, const Effects &effects);

  /// Makes this the equation of a step, whose fields must live while it is solved; or without one,
  /// the steady equation. The fixed unknowns of T must be those of that time.
  void set_step(const std::optional<HeatStep> &step, const fem::Field &T);

  /// The flows at the temperature of the last residual.
  const HeatFlows &flows() const { return last_flows; }

  /// Improves T until it solves the equation. Throws ConvergenceError if it does not.
  void solve(solvers::Newton &newton, fem::Field &T);

  /// The rise of the enthalpy from one temperature to another, in joules.
  double stored_between(const fem::Field &from, const fem::Field &to);

  /// Gives k along the axes, at the usual points of a cell. Not collective.
  std::vector<Vector3> conductivities(const fem::CellValues &cell, const fem::Field &T);

  /// The range of the initial, the fixed and the ambient temperatures so far.
  Range given;

  /// The first material in which a Heat source has been negative, or -1.
  int sink = -1;

  /// No formula is evaluated below this.
  double lowest_temperature() const { return (sink < 0 ? 1 : 1e-3) * given.low; }

  bool is_linear() const override { return !has_nonlinear_term; }
  solvers::Advice advice() const override;
  solvers::Residual residual(const fem::Field &T) override;
  std::vector<int> linearise(const fem::Field &T) override;
  std::span<const bddc::Subdomain> jacobian() const override { return subdomains; }
  void find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                      double forcing, bddc::SubdomainVectors &direction) override;
  solvers::Line line(const fem::Field &T, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override;

private:
  /// This rank's share of what a residual sums up.
  struct Sums {
    HeatFlows flows;
    double scale = 0;
    int sink = std::numeric_limits<int>::max();
  };

  /// Where a cell's enthalpy is evaluated: at its nodes, or at its points.
  struct Stores {
    std::vector<double> volumes;
    std::vector<Point> points;
  };

  double time() const { return step ? step->end_time : 0; }
  bool lumps() const { return space.order() == 1; }

  /// Clamps T to the range in which formulas are evaluated.
  double bounded(double T) const;

  /// The most that one iteration may change T at a node.
  double longest_change() const;

  materials::Site site_at(const Point &point, double T) const;
  materials::Site site_in_cell(const fem::CellValues &cell, int q) const;
  double enthalpy_between(int cell, const Point &point, double from, double to);
  double ambient_at(const Face &face, int q) const;

  /// Sets `coefficients` and `temperatures`.
  void evaluate(const fem::CellValues &cell, const fem::Field &T);
  void find_stores(const fem::CellValues &cell);
  void sample_at_stores(const fem::CellValues &cell, const fem::Field &T,
                        std::vector<double> &samples);

  // These add to `integrals` the heat that a cell's functions gain.
  void add_conduction_and_sources(Sums &sums);
  void add_storage(const fem::Field &T, Sums &sums);
  void add_surface(const Face &face, Sums &sums);

  void fill_coefficients(const fem::CellValues &cell, const fem::Field &T,
                         fem::CellCoefficients &samples);
  void add_surface_matrix(const Face &face, linalg::MatrixView matrix);

  const Body &body;
  const fem::Space &space;
  const materials::Media &media;
  const Effects &effects;
  std::vector<HeatCapacity> capacities; ///< by material
  bool has_nonlinear_term = false;

  std::optional<HeatStep> step;
  HeatFlows last_flows;

  /// The last residual, with the free unknowns of its T.
  std::optional<std::pair<bddc::SubdomainVectors, solvers::Residual>> last_residual;

  double highest = 0;      ///< the highest T of the last linearisation
  bool is_damped = false;  ///< whether the last direction has been shortened
  std::string range_error; ///< the message of a formula that failed in a line search

  fem::SubdomainAssembler assembler;
  std::vector<bddc::Subdomain> subdomains;
  std::optional<double> assembled_size;    ///< of the step, or zero for the steady equation
  int iterations = 0, last_iterations = 0; ///< of this solve, and of the one before

  // These belong to the present cell.
  fem::CellValues values;
  fem::FaceValues face_values;
  Stores stores;
  std::vector<double> coefficients, other_coefficients, temperatures, integrals, gains;
  std::array<std::vector<double>, 3> levels; ///< T, last and earlier at the stores
  std::vector<Vector3> fluxes;
};

} // namespace curlew::physics::thermal
