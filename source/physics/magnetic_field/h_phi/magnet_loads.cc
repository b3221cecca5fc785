#include "magnet_loads.h"

#include <curlew/parallel/errors.h>

namespace curlew::physics::magnetic_field::h_phi {

void add_moving_magnets(const Domain &model, const solvers::EulerStep &step,
                        bddc::SubdomainVectors &load)
{
  const std::vector<motion::MagnetField::RateTerm> terms = model.magnets.rate_in(step);
  if (terms.empty())
    return;

  fem::CellValues values(model.space);
  std::vector<Vector3> H, flux, potential;
  std::vector<double> integrals;
  const auto add_term = [&](int material, double time, double factor) {
    const std::span<const motion::MagnetSample> samples = model.magnets.samples(values, time);
    for (int q = 0; q < values.n_points(); ++q)
      potential[q] += factor * values.geometry().along(q, samples[q].A);
    if (model.magnets.answer_of(values.cell()) != motion::Answer::magnetism)
      return;
    H.assign(values.n_points(), Vector3{});
    if (model.media[material].has_scalar_permeability())
      model.magnets.add_field_strength(values, time, H);
    for (int q = 0; q < values.n_points(); ++q)
      flux[q] += factor * (model.laws.permeability(material, model.media.site(values, q)) * H[q] -
                           values.geometry().across(q, samples[q].B));
  };
  parallel::collectively(model.comm(), [&] {
    for (const int cell : model.magnets.cells()) {
      const int material = model.mesh.materials[cell];
      values.reinit(cell);
      flux.assign(values.n_points(), Vector3{});
      potential = flux;
      for (const auto &[time, factor] : terms)
        add_term(material, time, -factor);
      integrals.assign(values.n_functions(), 0.0);
      values.integrate_values(flux, integrals);
      if (model.laws.has_eddy_currents(material) || model.is_winding(material))
        values.integrate_curls(potential, integrals);
      model.space.add(load, cell, integrals);
    }
  });
}

} // namespace curlew::physics::magnetic_field::h_phi
