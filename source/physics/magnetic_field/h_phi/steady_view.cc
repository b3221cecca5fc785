#include "steady_view.h"

#include <algorithm>

namespace curlew::physics::magnetic_field::h_phi {

SteadyView::SteadyView(const TimelessModel &the_model, const fem::Field &h,
                       const coils::CurrentDensity &windings, bool with_applied)
    : model(the_model), field(h), density(windings), has_applied(with_applied && model.applied),
      cell_laws(model.space, model.media)
{
  magnets = &model.magnets;
}

void SteadyView::evaluate_strength(const fem::CellValues &values)
{
  const int cell = values.cell(), material = model.mesh.materials[cell];
  cell_laws.evaluate(values, field);
  model.space.gather(field, cell, coefficients);
  values.values(coefficients, own);
  is_uniform =
      model.space.order() == 1 && model.mesh.cell_types[cell] == mesh::CellType::tetrahedron &&
      values.geometry().is_affine() && cell_laws.sharing() && !model.is_winding(material) &&
      !model.laws.has_eddy_currents(material) && !model.magnets.reaches(cell) &&
      !(has_applied && model.device.imposed_field().varies_in_space());
  applied_B.assign(own.size(), Vector3{});
  if (!has_applied) {
    H = own;
    return;
  }
  std::ranges::transform(values.points(), applied_B.begin(), std::cref(model.applied));
  H.resize(own.size());
  if (model.applied_interpolant && !model.mesh.is_exterior(cell)) {
    model.space.gather(*model.applied_interpolant, cell, applied_coefficients);
    values.values(applied_coefficients, H);
  } else
    std::ranges::transform(applied_B, H.begin(), [](const Vector3 &Ba) { return 1 / mu0 * Ba; });
  for (std::size_t q = 0; q < H.size(); ++q)
    H[q] += own[q];
}

void SteadyView::evaluate_whole_strength(const fem::CellValues &values)
{
  evaluate_strength(values);
  if (model.magnets.reaches(values.cell())) {
    model.magnets.add_field_strength(values, 0, H);
    const std::span<const motion::MagnetSample> samples = model.magnets.samples(values, 0);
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
  if (!density.lagrange || !model.is_winding(material))
    return;
  const mesh::CellType type = model.mesh.cell_types[values.cell()];
  if (!densities || densities->points()[type].points != values.quadrature().points)
    densities.emplace(density, values.quadratures());
  std::ranges::copy(densities->at(values.cell()), J.begin());
  for (int q = 0; q < values.n_points(); ++q)
    if (J[q] != Vector3{})
      loss[q] = model.media.conductivity(material, model.media.site(values, q)).loss_density(J[q]);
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
