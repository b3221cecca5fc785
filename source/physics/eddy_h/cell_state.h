#pragma once

#include "media.h"

#include <curlew/fem/cell_values.h>

#include <functional>

namespace curlew::physics::eddy_h {

/// The ratio rho step / (mu h^2), for a cell's least width h, says how far the curl term of a step
/// outweighs the term that holds curl-free fields, which round-off blurs by 1e-16 times as much.
/// Air that is more resistive than these ratios allow insulates no better, and is computed at them.
/// The second serves where the first lets it carry too much current.
inline constexpr double usual_stiffness = 1e12, greatest_stiffness = 1e14;

/// A magnetic field, and the material's answer to it, at the quadrature points of one cell.
class CellState {
public:
  /// Both must outlive the state.
  CellState(const fem::Space &the_space, const Media &the_media)
      : space(the_space), media(the_media)
  {
  }

  /// In the cell that `values` is on. Throws as Media does.
  void evaluate(const fem::CellValues &values, const fem::Field &field);

  /// Lowers an ohmic material's resistivity to this stiffness. Returns the highest that is left.
  double limit_resistivity(const fem::CellValues &values, double step_size, double stiffness);

  int material = 0;
  bool is_uniform =
      false;        ///< J and its law are the same at all points, as in a tetrahedron of order 1
  MagneticLaw iron; ///< its curve is null unless the material saturates
  std::vector<Vector3> H, J;
  std::vector<Vector3> B; ///< less the remanence
  std::vector<double> permeability;
  std::vector<Conduction> conduction;
  std::vector<double> true_part; ///< of J: the part that E drives through the true resistivity

private:
  const fem::Space &space;
  const Media &media;
  std::vector<double> coefficients;
};

/// (mu H, H)^(1/2) outside the passive materials. Iron that saturates counts with mu0, the least
/// that a change of H meets there. Collective.
double magnetic_norm(const fem::Space &space, const Media &media, fem::CellValues &values,
                     const fem::Field &H);

/// As fem::for_each_cell(), without those of passive materials.
void for_each_active_cell(fem::CellValues &values, const Media &media,
                          const std::function<void(int cell)> &visit);

} // namespace curlew::physics::eddy_h
