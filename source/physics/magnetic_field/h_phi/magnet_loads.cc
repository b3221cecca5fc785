#include "magnet_loads.h"

#include <curlew/parallel/errors.h>

namespace curlew::physics::magnetic_field::h_phi {

void add_moving_magnets(const Domain &on, const solvers::EulerStep &step,
                        bddc::SubdomainVectors &load)
{
  const std::vector<motion::MagnetField::RateTerm> terms = on.magnets.rate_in(step);
  if (terms.empty())
    return;

  fem::CellValues values(on.space);
  std::vector<Vector3> H, flux, potential;
  std::vector<double> integrals;
  const auto add_term = [&](int material, double time, double factor) {
    const std::span<const motion::MagnetSample> samples = on.magnets.samples(values, time);
    for (int q = 0; q < values.n_points(); ++q)
      potential[q] += factor * values.geometry().along(q, samples[q].A);
    if (on.magnets.answer_of(values.cell()) != motion::Answer::magnetism)
      return;
    H.assign(values.n_points(), Vector3{});
    if (on.media[material].has_scalar_permeability())
      on.magnets.add_field_strength(values, time, H);
    for (int q = 0; q < values.n_points(); ++q)
      flux[q] += factor * (on.laws.permeability(material, on.media.site(values, q)) * H[q] -
                           values.geometry().across(q, samples[q].B));
  };
  parallel::collectively(on.comm(), [&] {
    for (const int cell : on.magnets.cells()) {
      const int material = on.mesh.materials[cell];
      values.reinit(cell);
      flux.assign(values.n_points(), Vector3{});
      potential = flux;
      for (const auto &[time, factor] : terms)
        add_term(material, time, -factor);
      integrals.assign(values.n_functions(), 0.0);
      values.integrate_values(flux, integrals);
      if (on.laws.has_eddy_currents(material) || on.is_winding(material))
        values.integrate_curls(potential, integrals);
      on.space.add(load, cell, integrals);
    }
  });
}

} // namespace curlew::physics::magnetic_field::h_phi
