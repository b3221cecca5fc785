#include "cell_state.h"

#include <curlew/fem/point_curls.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::magnetic_field {

void CellState::evaluate(const fem::CellValues &values, const fem::Field &field)
{
  H.resize(values.n_points());
  J.resize(H.size());
  B.resize(H.size());
  permeability.resize(H.size());
  conduction.resize(H.size());
  true_part.assign(H.size(), 1.0);

  material = space.mesh().materials[values.cell()];
  magnetic.evaluate(values, field);
  space.gather(field, values.cell(), coefficients);
  values.values(coefficients, H);
  values.curls(coefficients, J);
  if (const motion::MagnetField *magnets = laws.magnets_in(values.cell()))
    magnets->add_field_strength(values, magnets->time(), H);

  const bool is_perfect =
      superconductors == Superconductors::perfect && laws.is_superconductor(material);
  const bool is_stack = laws.is_stack(material);
  const bool has_one_law = laws.conducts_uniformly(material) && !is_stack;
  is_uniform = has_one_law && fem::has_constant_curls(values);
  has_scalar_permeability = laws.media()[material].has_scalar_permeability();
  excess.resize(laws.has_excess_resistivity(material) ? H.size() : 0);
  for (int q = 0; q < values.n_points(); ++q) {
    const MagneticLaw &law = magnetic[q];
    const bool repeats = has_one_law && q > 0;
    permeability[q] = repeats ? permeability[0] : 1 / law.secant(law.remanence);
    B[q] =
        has_scalar_permeability ? law.remanence + permeability[q] * H[q] : law.flux_density(H[q]);
    if (repeats) {
      conduction[q] = conduction[0];
      if (!excess.empty())
        excess[q] = excess[0];
      continue;
    }
    const Site site = laws.media().site(values, q);
    conduction[q] =
        is_perfect ? Conduction{.ohmic_resistivity = 0} : laws.conduction(material, site, B[q]);
    if (!excess.empty())
      excess[q] = is_stack ? laws.resistivity_across_turns(values, q)
                           : laws.excess_resistivity(material, site);
  }
}

double CellState::limit_resistivity(const fem::CellValues &values, double step_size,
                                    double stiffness)
{
  const bool is_ohmic = !laws.is_superconductor(material);
  if (!is_ohmic && excess.empty())
    return 0;
  const int order = space.order();
  // A film shares its unknowns with whole cells, whose magnetic term outweighs its own by as much
  // as it is thinner. The excess of a contact acts only on the current across it.
  double flatness = 1;
  if (values.geometry().film() != nullptr) {
    const auto [thickness, width] = values.geometry().edge_lengths();
    flatness = thickness / width;
  }
  double highest = 0;
  for (int q = 0; q < values.n_points(); ++q) {
    double inverse_square_width = 0;
    for (const Vector3 &gradient : values.geometry().jacobian(q).covariant)
      inverse_square_width += flatness * order * order * dot(gradient, gradient) / 3;
    double &resistivity = conduction[q].ohmic_resistivity;
    // This resistivity has the stiffness 1.
    const double unit = permeability[q] / (step_size * inverse_square_width);
    if (is_ohmic && resistivity > stiffness * unit) {
      true_part[q] = stiffness * unit / resistivity;
      resistivity = stiffness * unit;
    }
    highest = std::max(highest, is_ohmic ? resistivity / unit : 0);
    if (!excess.empty()) {
      const double further =
          flatness * flatness * (excess[q].xx + excess[q].yy + excess[q].zz) / unit;
      excess[q] = scaled(std::min(1.0, stiffness / further), excess[q]);
      highest = std::max(highest, std::min(further, stiffness));
    }
  }
  return highest;
}

double magnetic_square(const Laws &laws, fem::CellValues &values, const fem::Field &H,
                       const std::vector<bool> &materials)
{
  const fem::Space &space = values.space();
  std::vector<double> coefficients;
  std::vector<Vector3> u;
  double sum = 0;
  for_each_cell_of(materials, values, [&](int cell) {
    space.gather(H, cell, coefficients);
    values.values(coefficients, u);
    const int material = space.mesh().materials[cell];
    for (int q = 0; q < values.n_points(); ++q)
      sum += values.JxW(q) *
             (laws.media()[material].saturates() ? mu0
                                                 : laws.permeability(material, values.point(q))) *
             dot(u[q], u[q]);
  });
  return parallel::sum(space.comm(), sum);
}

double magnetic_norm(const Laws &laws, fem::CellValues &values, const fem::Field &H)
{
  std::vector<bool> active(laws.size());
  for (int m = 0; m < laws.size(); ++m)
    active[m] = !laws.is_passive(m);
  return std::sqrt(magnetic_square(laws, values, H, active));
}

void for_each_cell_of(const std::vector<bool> &materials, fem::CellValues &values,
                      const std::function<void(int cell)> &visit)
{
  if (std::ranges::count(materials, true) == 0)
    return;
  const fem::Space &space = values.space();
  parallel::collectively(space.comm(), [&] {
    for (const int cell : space.cells())
      if (materials[space.mesh().materials[cell]]) {
        values.reinit(cell);
        visit(cell);
      }
  });
}

} // namespace curlew::physics::magnetic_field
