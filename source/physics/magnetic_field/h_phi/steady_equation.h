#pragma once

#include "steady_view.h"

#include <curlew/fem/subdomain_assembler.h>
#include <curlew/solvers/newton.h>

#include <deque>

namespace curlew::physics::magnetic_field::h_phi {

/// (B - Ba, v) = 0 for all v of the joint space, with H = H(B).
///
/// Newton's method keeps B at the points of the iron as a further unknown, and linearises the laws
/// there. It thus makes the energy least, as it does for the vector potential. A method in H alone
/// takes up to twice as many steps, and inverts the curve in each trial of a line search.
///
/// Its field holds the unknowns x of the joint space, for h = source + P x. The linear materials
/// then act through the matrix alone, and a step visits only the iron. Each subdomain has one more
/// entry, which stands for its B.
class SteadyEquation : public solvers::NonlinearEquation {
public:
  /// The model must outlive the equation.
  explicit SteadyEquation(const TimelessModel &model);

  /// Gives (Ba - B(H), v) for the functions of the edge space, with an energy of the field.
  solvers::Residual imbalance(const fem::Field &h) { return integrate_deficit(h, true); }

  /// What a change of the field adds to that load, if the laws are linearised at h.
  bddc::SubdomainVectors load_of_change(const fem::Field &h, const fem::Field &change);

  /// Returns Newton's field for x = 0. The iron gets the B of `guess`, or else that of H = 0.
  fem::Field start(const fem::Field &source, const fem::Field *guess);

  /// Adds P x to a source field.
  void add_solution(fem::Field u, fem::Field &h) const;

  /// Takes the whole of the last direction, without a search along it.
  void take_full_step(fem::Field &u, const bddc::SubdomainVectors &direction);

  bool is_linear() const override { return !model.media.any_saturates(); }
  solvers::Advice advice() const override;

  /// The load depends on the Jacobian, so it is find_direction() that fills this in.
  solvers::Residual residual(const fem::Field &u) override;

  /// Without iron, this reads neither the field nor what start() has stored.
  std::vector<int> linearise(const fem::Field &u) override;
  std::span<const bddc::Subdomain> jacobian() const override { return subdomains; }

  void find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                      double forcing, bddc::SubdomainVectors &direction) override;
  solvers::Line line(const fem::Field &u, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override;

private:
  /// One point of quadrature, or all of a cell in which they are alike.
  struct IronPoint {
    int law = 0, material = 0;
    double weight = 0;
    Vector3 source{}; ///< H for x = 0

    /// These two obey the law only once Newton's method has converged.
    Vector3 H{}, B{};

    Vector3 H_change{}, B_change{};
    fem::SymmetricTensor mu{}; ///< dB/dH, as the Jacobian has it
  };

  bool is_iron(int cell) const { return model.media[model.mesh.materials[cell]].saturates(); }
  int n_points_of(int cell) const { return first_points[cell + 1] - first_points[cell]; }

  solvers::Residual integrate_deficit(const fem::Field &h, bool with_iron);
  bool renew_permeabilities(int subdomain);
  const fem::CellValues &at_points_of(int cell);
  void integrate_iron(const fem::CellValues &cell);
  std::array<double, 2> find_changes(const fem::Field &direction, int subdomain);
  void advance(double length);

  const TimelessModel &model;
  const coils::CurrentDensity no_density;
  fem::CellValues values, centres;
  fem::SubdomainAssembler assembler;
  std::vector<bddc::Subdomain> subdomains;
  std::vector<bool> saturates; ///< by subdomain

  std::vector<MagneticLaw> laws;
  std::deque<IronPoint> points;
  std::vector<int> first_points; ///< the index of each cell's first point, and the end
  bddc::SubdomainVectors x;
  int n_steps = 0; ///< since start()

  /// The loads are in the edge space. The energies are those of this rank.
  solvers::Residual source_terms; ///< for x = 0, without the B of the iron

  /// What the linearised laws of the iron add to the load and the energy at x.
  solvers::Residual iron_terms;

  /// The curvature of the linear materials' energy along the last direction, on this rank.
  double linear_curvature = 0;

  // Scratch for one cell.
  std::vector<double> coefficients;
  std::vector<Vector3> vectors;
};

} // namespace curlew::physics::magnetic_field::h_phi
