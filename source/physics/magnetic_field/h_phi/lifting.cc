#include "lifting.h"
#include "physics/common/periodic_data.h"
#include "physics/device/applied_field.h"
#include "unscreened.h"

#include <curlew/fem/cuts.h>
#include <curlew/fem/data.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::magnetic_field::h_phi {

Lifting::Lifting(Discretisation &discretisation) : on(discretisation), extension(on)
{
  if (on.device.imposed_field().varies_in_space() && !on.has_sources_in_open_space())
    boundary.emplace(on);
}

// In vacuum a uniform field is its own continuation.
fem::Field Lifting::of_uniform(const linalg::BlockVector &value)
{
  const Vector3 uniform{value[0][0], value[0][1], value[0][2]};
  fem::Field H = on.space.zero_field();
  fem::CellInterpolation interpolation(on.space, fem::CellInterpolation::Unknowns::all,
                                       on.space.quadrature_degree() - 2 * on.space.order());
  for (const int cell : on.space.cells())
    on.space.scatter(H, cell, interpolation(cell, [&](const Point &) { return uniform; }));

  bool is_deflected = on.mesh.additions.has_films() ||
                      (on.has_flux_parallel_faces && !on.device.boundary.applied_flux_density);
  for (int m = 0; m < on.media.size(); ++m)
    is_deflected = is_deflected || on.media[m].is_magnetic();
  if (!is_deflected)
    return H;
  const Vector3 B = (on.device.boundary.applied_flux_density ? mu0 : 0) * uniform;
  bddc::SubdomainVectors flux = load_of(on.space, [&](const Point &) { return B; });
  linalg::add(H.free, 1, on.joint.expand(Unscreened(on).completion(H, std::move(flux))));
  return H;
}

const fem::Field &Lifting::background(double time)
{
  if (last_background && last_background->first == time)
    return last_background->second;
  last_background.reset();
  fem::Field H = boundary ? extension.of(boundary->at(time)) : on.space.zero_field();
  if (on.has_sources_in_open_space()) {
    if (const auto B = device::applied_field(on.space, on.device.imposed_field(), time))
      H = on.interpolate_applied(B);
  } else if (!boundary) {
    require_periodic_field(on.space.mesh(), on.device.imposed_field(), time);
    const Vector3 value = (on.device.boundary.applied_flux_density ? 1 / mu0 : 1) *
                          fem::vector_function(on.device.imposed_field(), time)({});
    directions.add_to(H, on.comm(), {{value.begin(), value.end()}},
                      std::bind_front(&Lifting::of_uniform, this));
  }
  on.sources.add_impressed(H, time);
  return last_background.emplace(time, std::move(H)).second;
}

void Lifting::check(double time)
{
  const std::vector<double> drives = coils::drive_values(on.device.coils, time);
  on.sources.require_way_back(drives);
  on.modes.require_way_back(drives, background(time));
}

void Lifting::complete_given_modes()
{
  if (completions.size() == on.modes.given_modes().size())
    return;
  Unscreened unscreened(on);
  std::vector<bddc::SubdomainVectors> found;
  for (const CurrentModes::Mode &mode : on.modes.given_modes()) {
    fem::Field H = on.space.zero_field();
    add(H.free, 1, mode.field);
    found.push_back(unscreened.completion(H, on.space.zero_vectors()));
  }
  completions = std::move(found);
}

void Lifting::add_given_modes(fem::Field &H, std::span<const double> currents)
{
  complete_given_modes();
  if (completions.empty())
    return;
  bddc::SubdomainVectors x = linalg::zeros_like(completions.front());
  for (std::size_t m = 0; m < completions.size(); ++m) {
    const CurrentModes::Mode &mode = on.modes.given_modes()[m];
    add(H.free, currents[mode.coil], mode.field);
    linalg::add(x, currents[mode.coil], completions[m]);
  }
  linalg::add(H.free, 1, on.joint.expand(x));
}

// A checkpoint of other physics may have currents in what is now an insulator, where they would
// stay for ever. The cells on the boundary have the misfit of its data.
void Lifting::require_no_stray_current(const fem::Field &H, double time)
{
  fem::Field rest = H;
  add(rest, -1, background(time));
  fem::CellValues values(on.space);
  std::vector<double> coefficients;
  std::vector<Vector3> J;
  std::array<double, 2> squares{}; // of the circulations around the cells, and along their edges
  std::vector<bool> is_checked =
      on.cells_where([&](int m) { return !on.laws.has_eddy_currents(m); });
  for (const int cell : fem::marked_cells(on.sources.cells()))
    is_checked[cell] = !on.device.impressed[on.mesh.materials[cell]].density.is_zero();
  for_each_cell(values, [&](int cell) {
    on.space.gather(H, cell, coefficients);
    squares[1] +=
        std::inner_product(coefficients.begin(), coefficients.end(), coefficients.begin(), 0.0);
    if (!is_checked[cell] || !on.space.fixed(cell).empty())
      return;
    on.space.gather(rest, cell, coefficients);
    values.curls(coefficients, J);
    const double shortest = values.geometry().edge_lengths()[0];
    for (int q = 0; q < values.n_points(); ++q)
      squares[0] += shortest * values.JxW(q) * dot(J[q], J[q]);
  });
  parallel::reduce<double>(on.comm(), squares, MPI_SUM);
  if (squares[0] > 1e-12 * squares[1])
    throw InputError("the checkpoint has currents in insulators, which Formulation = h-phi cannot "
                     "change.\nResume with its own materials and Current densities, or start again "
                     "with --overwrite.");
}

fem::Field Lifting::moved(fem::Field H, std::optional<double> from, double to)
{
  if (from) {
    // All that is then left on the boundary is round-off, unless a checkpoint comes from other
    // data.
    const fem::Field &origin = background(*from);
    add(H, -1, origin);
    if (linalg::dot(on.comm(), H.fixed, H.fixed) >
        1e-16 * linalg::dot(on.comm(), origin.fixed, origin.fixed))
      add(H, -1, extension.of(H.fixed));
  }
  check(to);
  const fem::Field &target = background(to);
  linalg::add(H.free, 1, target.free);
  H.fixed = target.fixed;

  std::vector<double> missing = coils::drive_values(on.device.coils, to);
  linalg::add(missing, -1, on.modes.currents(H));
  add_given_modes(H, missing);
  return H;
}

fem::Field Lifting::induced(fem::Field H, double time)
{
  H.memory = {};
  add(H, -1, background(time));
  std::vector<double> currents = on.modes.currents(H);
  std::ranges::transform(currents, currents.begin(), std::negate());
  add_given_modes(H, currents);
  return H;
}

std::vector<double> Lifting::voltages(const bddc::SubdomainVectors &load)
{
  complete_given_modes();
  const bddc::SubdomainVectors reduced = on.joint.reduce(load);
  std::vector<double> all;
  for (std::size_t m = 0; m < completions.size(); ++m)
    all.push_back(-fem::work(on.comm(), load, on.modes.given_modes()[m].field) -
                  linalg::dot(on.comm(), reduced, completions[m]));
  return all;
}

} // namespace curlew::physics::magnetic_field::h_phi
