#include "steady_view.h"

#include <algorithm>

namespace curlew::physics::magnetic_field::h_phi {

SteadyView::SteadyView(const TimelessModel &model, const fem::Field &h,
                       const coils::CurrentDensity &windings, bool with_applied)
    : on(model), field(h), density(windings), has_applied(with_applied && on.applied),
      cell_laws(on.space, on.media)
{
  magnets = &on.magnets;
}

void SteadyView::evaluate_strength(const fem::CellValues &values)
{
  const int cell = values.cell(), material = on.mesh.materials[cell];
  cell_laws.evaluate(values, field);
  on.space.gather(field, cell, coefficients);
  values.values(coefficients, own);
  is_uniform = on.space.order() == 1 && on.mesh.cell_types[cell] == mesh::CellType::tetrahedron &&
               values.geometry().is_affine() && cell_laws.sharing() && !on.is_winding(material) &&
               !on.laws.has_eddy_currents(material) && !on.magnets.reaches(cell) &&
               !(has_applied && on.device.imposed_field().varies_in_space());
  applied_B.assign(own.size(), Vector3{});
  if (!has_applied) {
    H = own;
    return;
  }
  std::ranges::transform(values.points(), applied_B.begin(), std::cref(on.applied));
  H.resize(own.size());
  if (on.applied_interpolant && !on.mesh.is_exterior(cell)) {
    on.space.gather(*on.applied_interpolant, cell, of_applied);
    values.values(of_applied, H);
  } else
    std::ranges::transform(applied_B, H.begin(), [](const Vector3 &Ba) { return 1 / mu0 * Ba; });
  for (std::size_t q = 0; q < H.size(); ++q)
    H[q] += own[q];
}

void SteadyView::evaluate_whole_strength(const fem::CellValues &values)
{
  evaluate_strength(values);
  if (on.magnets.reaches(values.cell())) {
    on.magnets.add_field_strength(values, 0, H);
    const std::span<const motion::MagnetSample> samples = on.magnets.samples(values, 0);
    for (int q = 0; q < values.n_points(); ++q)
      applied_B[q] += samples[q].B;
  }
  for (int q = 0; values.geometry().film() != nullptr && q < values.n_points(); ++q)
    applied_B[q] = values.geometry().across(q, applied_B[q]);
}

void SteadyView::evaluate_magnetic(const fem::CellValues &values)
{
  evaluate_whole_strength(values);
  B.resize(H.size());
  for (int q = 0; q < values.n_points(); ++q)
    B[q] = is_uniform && q > 0 ? B[0] : cell_laws[q].flux_density(H[q]);
}

void SteadyView::evaluate_electric(const fem::CellValues &values)
{
  const int material = cell_laws.material();
  J.assign(values.n_points(), Vector3{});
  loss.assign(J.size(), 0.0);
  if (!density.lagrange || !on.is_winding(material))
    return;
  const mesh::CellType type = on.mesh.cell_types[values.cell()];
  if (!densities || densities->points()[type].points != values.quadrature().points)
    densities.emplace(density, values.quadratures());
  std::ranges::copy(densities->at(values.cell()), J.begin());
  for (int q = 0; q < values.n_points(); ++q)
    if (J[q] != Vector3{})
      loss[q] = on.media.conductivity(material, on.media.site(values, q)).loss_density(J[q]);
}

fem::StateSampler state_sampler(std::shared_ptr<SteadyView> view)
{
  return
      [view = std::move(view)](const fem::CellValues &values, std::span<fem::PointState> states) {
        view->evaluate_magnetic(values);
        for (int q = 0; q < values.n_points(); ++q) {
          const Vector3 B = view->B[q] - view->applied_B[q];
          const double nu = view->laws()[q].secant(view->B[q]);
          states[q] = {.current = -1 * B, .beta = 1 / nu, .energy = nu * dot(B, B)};
        }
      };
}

} // namespace curlew::physics::magnetic_field::h_phi
