#include "cell_state.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::eddy_h {
namespace {

bool has_constant_curl(const fem::Element &element)
{
  return element.cell_type() == mesh::CellType::tetrahedron && element.order() == 1;
}

} // namespace

void CellState::evaluate(const fem::CellValues &values, const fem::Field &field)
{

  H.resize(values.n_points());
  J.resize(H.size());
  B.resize(H.size());
  permeability.resize(H.size());
  conduction.resize(H.size());
  true_part.assign(H.size(), 1.0);

  material = space.mesh().materials[values.cell()];
  iron.curve = media[material].curve;
  const bool is_magnet = !media[material].remanence.is_zero();
  space.gather(field, values.cell(), coefficients);
  values.values(coefficients, H);
  values.curls(coefficients, J);
  const bool has_one_law = media.is_constant(material);
  is_uniform = has_one_law && has_constant_curl(space.element(values.cell())) &&
               values.geometry().is_affine();
  for (int q = 0; q < values.n_points(); ++q) {
    const Vector3 &point = values.point(q);
    const bool repeats = has_one_law && q > 0;
    permeability[q] = repeats ? permeability[0] : media.permeability(material, point);
    B[q] = iron.curve != nullptr ? iron.flux_density(H[q]) : permeability[q] * H[q];
    conduction[q] =
        repeats ? conduction[0]
                : media.conduction(material, point,
                                   is_magnet ? B[q] + media.remanence(material, point) : B[q]);
  }
}

double CellState::limit_resistivity(const fem::CellValues &values, double step_size,
                                    double stiffness)
{
  if (media.is_superconductor(material))
    return 0;
  const int order = space.order();
  double highest = 0;
  for (int q = 0; q < values.n_points(); ++q) {
    double inverse_square_width = 0;
    for (const Vector3 &gradient : values.geometry().jacobian(q).covariant)
      inverse_square_width += order * order * dot(gradient, gradient) / 3;
    double &resistivity = conduction[q].ohmic_resistivity;
    const double unit = permeability[q] / (step_size * inverse_square_width); // of stiffness 1
    if (resistivity > stiffness * unit) {
      true_part[q] = stiffness * unit / resistivity;
      resistivity = stiffness * unit;
    }
    highest = std::max(highest, resistivity / unit);
  }
  return highest;
}

double magnetic_norm(const fem::Space &space, const Media &media, fem::CellValues &values,
                     const fem::Field &H)
{
  std::vector<double> coefficients;
  std::vector<Vector3> u;
  double sum = 0;
  for_each_active_cell(values, media, [&](int cell) {
    space.gather(H, cell, coefficients);
    values.values(coefficients, u);
    const int material = space.mesh().materials[cell];
    for (int q = 0; q < values.n_points(); ++q)
      sum +=
          values.JxW(q) *
          (media[material].curve != nullptr ? mu0 : media.permeability(material, values.point(q))) *
          dot(u[q], u[q]);
  });
  return std::sqrt(parallel::sum(space.comm(), sum));
}

void for_each_active_cell(fem::CellValues &values, const Media &media,
                          const std::function<void(int cell)> &visit)
{
  const fem::Space &space = values.space();
  parallel::collectively(space.comm(), [&] {
    for (const int cell : space.cells())
      if (!media[space.mesh().materials[cell]].is_passive) {
        values.reinit(cell);
        visit(cell);
      }
  });
}

} // namespace curlew::physics::eddy_h
