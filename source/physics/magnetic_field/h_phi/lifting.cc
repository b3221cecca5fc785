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

Lifting::Lifting(Discretisation &discretisation) : model(discretisation), extension(model)
{
  if (model.device.imposed_field().varies_in_space() && !model.has_sources_in_open_space())
    boundary.emplace(model);
}

// In vacuum a uniform field is its own continuation.
fem::Field Lifting::lift_uniform(const linalg::BlockVector &value)
{
  const Vector3 uniform{value[0][0], value[0][1], value[0][2]};
  fem::Field H = model.space.zero_field();
  fem::CellInterpolation interpolation(model.space, fem::CellInterpolation::Unknowns::all,
                                       model.space.quadrature_degree() - 2 * model.space.order());
  for (const int cell : model.space.cells())
    model.space.scatter(H, cell, interpolation(cell, [&](const Point &) { return uniform; }));

  bool is_deflected =
      model.mesh.additions.has_films() ||
      (model.has_flux_parallel_faces && !model.device.boundary.applied_flux_density);
  for (int m = 0; m < model.media.size(); ++m)
    is_deflected = is_deflected || model.media[m].is_magnetic();
  if (!is_deflected)
    return H;
  const Vector3 B = (model.device.boundary.applied_flux_density ? mu0 : 0) * uniform;
  bddc::SubdomainVectors flux = load_of(model.space, [&](const Point &) { return B; });
  linalg::add(H.free, 1, model.joint.expand(Unscreened(model).completion(H, std::move(flux))));
  return H;
}

const fem::Field &Lifting::background(double time)
{
  if (last_background && last_background->first == time)
    return last_background->second;
  last_background.reset();
  fem::Field H = boundary ? extension.extend(boundary->at(time)) : model.space.zero_field();
  if (model.has_sources_in_open_space()) {
    if (const auto B = device::applied_field(model.space, model.device.imposed_field(), time))
      H = model.interpolate_applied(B);
  } else if (!boundary) {
    require_periodic_field(model.space.mesh(), model.device.imposed_field(), time);
    const Vector3 value = (model.device.boundary.applied_flux_density ? 1 / mu0 : 1) *
                          fem::vector_function(model.device.imposed_field(), time)({});
    directions.add_to(H, model.comm(), {{value.begin(), value.end()}},
                      std::bind_front(&Lifting::lift_uniform, this));
  }
  model.sources.add_impressed(H, time);
  return last_background.emplace(time, std::move(H)).second;
}

void Lifting::check(double time)
{
  const std::vector<double> drives = coils::drive_values(model.device.coils, time);
  model.sources.require_way_back(drives);
  model.modes.require_way_back(drives, background(time));
}

void Lifting::complete_given_modes()
{
  if (completions.size() == model.modes.given_modes().size())
    return;
  Unscreened unscreened(model);
  std::vector<bddc::SubdomainVectors> found;
  for (const CurrentModes::Mode &mode : model.modes.given_modes()) {
    fem::Field H = model.space.zero_field();
    add(H.free, 1, mode.field);
    found.push_back(unscreened.completion(H, model.space.zero_vectors()));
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
    const CurrentModes::Mode &mode = model.modes.given_modes()[m];
    add(H.free, currents[mode.coil], mode.field);
    linalg::add(x, currents[mode.coil], completions[m]);
  }
  linalg::add(H.free, 1, model.joint.expand(x));
}

// A checkpoint of other physics may have currents in what is now an insulator, where they would
// stay for ever. The cells on the boundary have the misfit of its data.
void Lifting::require_no_stray_current(const fem::Field &H, double time)
{
  fem::Field rest = H;
  add(rest, -1, background(time));
  fem::CellValues values(model.space);
  std::vector<double> coefficients;
  std::vector<Vector3> J;
  std::array<double, 2> squares{}; // of the circulations around the cells, and along their edges
  std::vector<bool> is_checked = model.insulating_cells();
  for (const int cell : fem::marked_cells(model.sources.cells()))
    is_checked[cell] = !model.device.impressed[model.mesh.materials[cell]].density.is_zero();
  for_each_cell(values, [&](int cell) {
    model.space.gather(H, cell, coefficients);
    squares[1] +=
        std::inner_product(coefficients.begin(), coefficients.end(), coefficients.begin(), 0.0);
    if (!is_checked[cell] || !model.space.fixed(cell).empty())
      return;
    model.space.gather(rest, cell, coefficients);
    values.curls(coefficients, J);
    const double shortest = values.geometry().edge_lengths()[0];
    for (int q = 0; q < values.n_points(); ++q)
      squares[0] += shortest * values.JxW(q) * dot(J[q], J[q]);
  });
  parallel::reduce<double>(model.comm(), squares, MPI_SUM);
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
    if (linalg::dot(model.comm(), H.fixed, H.fixed) >
        1e-16 * linalg::dot(model.comm(), origin.fixed, origin.fixed))
      add(H, -1, extension.extend(H.fixed));
  }
  check(to);
  const fem::Field &target = background(to);
  linalg::add(H.free, 1, target.free);
  H.fixed = target.fixed;

  std::vector<double> missing = coils::drive_values(model.device.coils, to);
  linalg::add(missing, -1, model.modes.currents(H));
  add_given_modes(H, missing);
  return H;
}

fem::Field Lifting::induced(fem::Field H, double time)
{
  H.memory = {};
  add(H, -1, background(time));
  std::vector<double> currents = model.modes.currents(H);
  std::ranges::transform(currents, currents.begin(), std::negate());
  add_given_modes(H, currents);
  return H;
}

std::vector<double> Lifting::voltages(const bddc::SubdomainVectors &load)
{
  complete_given_modes();
  const bddc::SubdomainVectors reduced = model.joint.reduce(load);
  std::vector<double> all;
  for (std::size_t m = 0; m < completions.size(); ++m)
    all.push_back(-fem::work(model.comm(), load, model.modes.given_modes()[m].field) -
                  linalg::dot(model.comm(), reduced, completions[m]));
  return all;
}

} // namespace curlew::physics::magnetic_field::h_phi
