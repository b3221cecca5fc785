#include "applied_flux.h"
#include "physics/device/applied_field.h"

#include <curlew/fem/cuts.h>
#include <curlew/fem/data.h>
#include <curlew/fem/system.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::magnetic_field::h_phi {

AppliedFlux::AppliedFlux(const Discretisation &discretisation)
    : model(discretisation),
      has_load((model.has_flux_parallel_faces || model.has_sources_in_open_space()) &&
               model.device.boundary.applied_flux_density &&
               !model.device.boundary.applied_flux_density->is_zero())
{
  if (!has_load)
    return;
  carries_current = model.cells_where(
      [&](int m) { return model.laws.has_eddy_currents(m) || model.device.is_winding(m); });
  for (const int cell : fem::marked_cells(model.sources.cells()))
    carries_current[cell] = true;
  coils::Conductor conductor{{}, fem::marked_cells(carries_current)};
  conductor.pieces = mesh::connected_components(model.space.mesh(), conductor.cells);

  // A uniform field may cross the ends of a winding, where the faces around them settle the gauge.
  mesh::EntitySets faces = model.flux_parallel;
  if (!model.device.imposed_field().varies_in_space())
    for (const int cell :
         fem::marked_cells(model.cells_where([&](int m) { return model.device.is_winding(m); })))
      faces[cell] = {};
  if (conductor.pieces.count() > 0)
    potential.emplace(model.space, faces, conductor, model.device,
                      model.device.imposed_field().location(), model.context.log);
}

std::pair<bddc::SubdomainVectors, double> AppliedFlux::integrate(const fem::VectorFunction &B,
                                                                 const fem::VectorFunction &A) const
{
  const std::optional<fem::Field> H = model.has_sources_in_open_space()
                                          ? std::optional(model.interpolate_applied(B))
                                          : std::nullopt;
  std::vector<Vector3> samples;
  std::vector<double> coefficients;
  double cell_terms = 0;
  bddc::SubdomainVectors load = fem::assemble_load(
      model.space, [&](const fem::CellValues &values, std::span<double> integrals) {
        if (H && model.mesh.is_exterior(values.cell())) {
          model.space.gather(*H, values.cell(), coefficients);
          for (double &coefficient : coefficients)
            coefficient *= mu0;
          values.values(coefficients, samples);
          return values.integrate_values(samples, integrals);
        }
        samples.resize(values.n_points());
        std::ranges::transform(values.points(), samples.begin(), std::cref(B));
        values.integrate_values(samples, integrals);
        for (const double integral : integrals)
          cell_terms += integral * integral;
        if (!A || !carries_current[values.cell()])
          return;
        std::ranges::transform(values.points(), samples.begin(),
                               [&](const Point &point) { return -1 * A(point); });
        values.integrate_curls(samples, integrals);
      });
  return {std::move(load), std::sqrt(parallel::sum(model.comm(), cell_terms))};
}

bddc::SubdomainVectors AppliedFlux::with_induction(const fem::VectorFunction &B)
{
  constexpr double notable_share = 1e-5; // of the terms that the load is the sum of
  auto [load, size] = integrate(B, potential ? (*potential)(B) : fem::VectorFunction());
  has_flux_passed = model.joint.norm(model.joint.reduce(load)) > notable_share * size ||
                    has_flux_passed || model.has_sources_in_open_space();
  return std::move(load);
}

bddc::SubdomainVectors AppliedFlux::uniform_load(const Vector3 &B)
{
  fem::Field sum = model.space.zero_field();
  directions.add_to(sum, model.comm(), {{B.begin(), B.end()}},
                    [&](const linalg::BlockVector &rest) {
                      const auto uniform = [&](const Point &) {
                        return Vector3{rest[0][0], rest[0][1], rest[0][2]};
                      };
                      return fem::Field{with_induction(uniform), linalg::zeros_like(sum.fixed)};
                    });
  return std::move(sum.free);
}

bddc::SubdomainVectors AppliedFlux::without_induction(double time) const
{
  return has_load
             ? integrate(device::applied_field(model.space, model.device.imposed_field(), time), {})
                   .first
             : model.space.zero_vectors();
}

void AppliedFlux::add_change(double factor, std::optional<double> from, double to,
                             bddc::SubdomainVectors &load)
{
  const input::VectorExpression &formulas = model.device.imposed_field();
  if (!has_load || (from && (*from == to || !formulas.depends_on(input::Variable::t))))
    return;
  const fem::VectorFunction after = device::applied_field(model.space, formulas, to);
  const fem::VectorFunction before =
      fem::vector_function(from ? formulas : input::VectorExpression(), from.value_or(0));
  const auto change = [&](const Point &point) { return after(point) - before(point); };
  linalg::add(load, factor,
              formulas.varies_in_space() ? with_induction(change) : uniform_load(change({})));
}

} // namespace curlew::physics::magnetic_field::h_phi
