#pragma once

#include "laws.h"

#include <curlew/fem/cell_values.h>

#include <functional>
#include <vector>

namespace curlew::physics::magnetic_field {

/// The *stiffness* rho step / (mu h^2), for a cell's least width h, says how far the curl term of a
/// step outweighs the term that holds the fields without curl. The relative round-off in those
/// fields is 1e-16 times the stiffness. Air that is more resistive than these limits allow
/// insulates no better, and so is computed at them. The second limit serves where the first lets
/// the air carry too much current.
inline constexpr double usual_stiffness = 1e12, greatest_stiffness = 1e14;

/// A magnetic field, and the B, J and laws that go with it, at some points of one cell.
class CellState {
public:
  /// Perfect superconductors have no resistivity but their excess one. They serve a caller who
  /// treats the power law elsewhere.
  enum class Superconductors { real, perfect };

  /// The references must outlive the state.
  CellState(const fem::Space &the_space, const Laws &the_laws,
            Superconductors kind = Superconductors::real)
      : magnetic(the_laws.magnetic_laws(the_space)), space(the_space), laws(the_laws),
        superconductors(kind)
  {
  }

  /// Evaluates in the cell that `values` is on. Throws as Media does.
  void evaluate(const fem::CellValues &values, const fem::Field &field);

  /// Lowers an ohmic material's resistivity until its stiffness is within this limit. Returns the
  /// highest stiffness that is left.
  double limit_resistivity(const fem::CellValues &values, double step_size, double stiffness);

  Vector3 electric_field(int q) const
  {
    const Vector3 E = conduction[q].electric_field(J[q]);
    return excess.empty() ? E : E + product(excess[q], J[q]);
  }

  int material = 0;
  /// Whether J and its law are the same at all points, as in a tetrahedron of order 1.
  bool is_uniform = false;
  /// Whether B = permeability H + Br. Otherwise that permeability is only a typical one.
  bool has_scalar_permeability = true;

  device::CellLaws magnetic;
  std::vector<Vector3> H, J, B;
  std::vector<double> permeability;
  std::vector<Conduction> conduction;
  std::vector<fem::SymmetricTensor> excess; ///< see Laws::excess_resistivity(); empty if isotropic

  /// The share of J that E would drive through the true resistivity. It is below 1 where the
  /// resistivity has been limited.
  std::vector<double> true_part;

private:
  const fem::Space &space;
  const Laws &laws;
  Superconductors superconductors;
  std::vector<double> coefficients;
};

/// Gives (mu H, H) in the materials that are marked. Iron that saturates counts with mu0, the least
/// that a change of H meets there. Collective.
double magnetic_square(const Laws &laws, fem::CellValues &values, const fem::Field &H,
                       const std::vector<bool> &materials);

/// Gives the root of (mu H, H) over all materials that are not passive. Collective.
double magnetic_norm(const Laws &laws, fem::CellValues &values, const fem::Field &H);

/// Does what fem::for_each_cell() does, but only in the materials that are marked.
void for_each_cell_of(const std::vector<bool> &materials, fem::CellValues &values,
                      const std::function<void(int cell)> &visit);

} // namespace curlew::physics::magnetic_field
