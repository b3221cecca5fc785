#include "magnet_forces.h"
#include "meter.h"
#include "physics/fitting/layering.h"
#include "whole.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace curlew::physics::observables {
namespace {

/// A curve's slope may jump by this factor at its end without a warning.
constexpr double slight_kink = 2;

/// The currents in the planes of laminations may be left out. This share of B^2 may then cross the
/// sheets without a warning.
constexpr double slight_crossing = 0.05;

void average_over_ranks(MPI_Comm comm, std::span<double> sums, std::size_t n_views)
{
  parallel::reduce(comm, sums, MPI_SUM);
  for (double &sum : sums)
    sum /= static_cast<double>(n_views);
}

} // namespace

std::vector<std::string> names_of_wrenches(const device::Device &device)
{
  std::vector<std::string> names;
  std::ranges::transform(device.bodies, std::back_inserter(names), &device::Group::name);
  std::ranges::transform(device.magnets, std::back_inserter(names), &motion::Magnet::name);
  return names;
}

Meter::Meter(const device::Model &the_model, const fem::Space &the_space)
    : model(the_model), space(the_space), largest_B(model.media.size()),
      B_squares(largest_B.size()), across_sheets(largest_B.size())
{
  for (const device::Group &group : model.device.bodies)
    bodies.emplace_back(model, space, group);
}

bool Meter::is_inert(int material) const
{
  return !model.media[material].conducts() && !model.device.has_given_current(material) &&
         !model.media.is_lossy(material);
}

void Meter::add_cell(const fem::CellValues &values, FieldView &view, Totals &totals)
{
  view.evaluate_magnetic(values);
  add_magnetic_terms(values, view, totals);
  if (model.magnets.reaches(values.cell()))
    subtract_unmeshed_magnets(values, view, totals);

  const int m = model.mesh.materials[values.cell()];
  if ((model.device.regime == device::Regime::steady && !model.device.has_rotation()) ||
      is_inert(m) || model.mesh.is_exterior(values.cell()))
    return;
  view.evaluate_electric(values);
  for (int q = 0; q < values.n_points(); ++q) {
    totals.power[m] += values.JxW(q) * view.loss[q];
    totals.moments[m] += values.JxW(q) / 2 * cross(values.point(q), view.J[q]);
    totals.currents[m] += values.JxW(q) * view.J[q];
  }
}

void Meter::add_magnetic_terms(const fem::CellValues &values, const FieldView &view, Totals &totals)
{
  const int m = model.mesh.materials[values.cell()];
  const materials::Material &material = model.media[m];
  // An applied field has no finite energy in open space, so only the user's mesh then counts.
  const bool has_energy =
      !model.mesh.is_exterior(values.cell()) || model.device.imposed_field().is_zero();
  for (int q = 0; q < values.n_points(); ++q) {
    const Vector3 &B = view.B[q];
    totals.energy += has_energy ? values.JxW(q) * view.energy_density(q) : 0;
    totals.flux += values.JxW(q) * B;
    totals.volume += values.JxW(q);
    if (material.saturates())
      largest_B[m] = std::max(largest_B[m], norm(view.laws()[q].material_flux_density(B)));
    if (const auto *sheets = std::get_if<materials::LaminatedLaw>(&view.laws()[q].kind)) {
      B_squares[m] += values.JxW(q) * dot(B, B);
      across_sheets[m] += values.JxW(q) * std::pow(dot(B, sheets->normal), 2);
    }
  }
}

// A view of the air lacks the field of the unmeshed magnets. With these terms the energy is that of
// all space, less what the magnets would have alone.
void Meter::subtract_unmeshed_magnets(const fem::CellValues &values, const FieldView &view,
                                      Totals &totals) const
{
  for (int q = 0; q < values.n_points(); ++q) {
    const Vector3 &alone = model.magnets.samples(values, model.magnets.time())[q].B;
    totals.energy += values.JxW(q) / materials::mu0 * dot(alone, 0.5 * alone - view.B[q]);
    totals.flux -= values.JxW(q) * alone;
  }
}

void Meter::add_core_loss(const fem::CellValues &values, const Views &parts, double frequency,
                          Totals &totals) const
{
  const int m = model.mesh.materials[values.cell()];
  const std::optional<materials::Steinmetz> &law = model.media[m].steinmetz;
  for (int q = 0; law && q < values.n_points(); ++q) {
    const std::array<Vector3, 2> b = model.media.phasor_in_material(
        m, model.media.site(values, q), 2 * std::numbers::pi * frequency,
        {parts[0]->B[q], parts[1]->B[q]});
    totals.core_loss[m] +=
        values.JxW(q) * model.media[m].stacking_factor * law->loss_density(frequency, b);
  }
}

Totals Meter::measure(const Views &views, double frequency, Extent extent)
{
  const std::size_t n_materials = model.media.size();
  highest_frequency = std::max(highest_frequency, frequency);
  Totals totals;
  totals.power.resize(n_materials);
  totals.moments.resize(n_materials);
  totals.currents.resize(n_materials);
  totals.core_loss.resize(n_materials);
  fem::CellValues values(space);
  std::vector<bool> is_skipped(n_materials);
  for (int m = 0; extent == Extent::without_air && m < model.media.size(); ++m)
    is_skipped[m] = is_inert(m) && model.media[m].has_scalar_permeability();
  parallel::collectively(model.comm(), [&] {
    for (const int cell : space.cells()) {
      if (is_skipped[model.mesh.materials[cell]])
        continue;
      values.reinit(cell);
      for (const auto &view : views)
        add_cell(values, *view, totals);
      if (views.size() == 2)
        add_core_loss(values, views, frequency, totals);
    }
  });

  MPI_Comm comm = model.comm();
  average_over_ranks(comm, {&totals.energy, 1}, views.size());
  average_over_ranks(comm, {&totals.volume, 1}, views.size());
  average_over_ranks(comm, totals.flux, views.size());
  average_over_ranks(comm, totals.power, views.size());
  average_over_ranks(comm, totals.core_loss, 1);
  totals.flux = flux_of_whole(model, totals.flux);
  for (std::size_t m = 0; m < n_materials; ++m) {
    average_over_ranks(comm, totals.moments[m], views.size());
    average_over_ranks(comm, totals.currents[m], views.size());
    totals.moments[m] = moment_of_whole(model, totals.moments[m], totals.currents[m]);
  }
  for (const Body &body : bodies)
    totals.wrenches.push_back(body.wrench(views));
  std::ranges::copy(wrenches_on_magnets(model, space, *views.front()),
                    std::back_inserter(totals.wrenches));
  return totals;
}

void Meter::warn_of_doubtful_laws(results::Log &log) const
{
  MPI_Comm comm = model.comm();
  for (int m = 0; m < model.media.size(); ++m) {
    const materials::Material &material = model.media[m];
    if (const auto &table = model.media.table(m)) {
      const double reached = parallel::max(comm, largest_B[m]);
      const double end = table->curve.points().back().B, slope = table->curve.last_permeability();
      if (reached > end && std::max(slope, 1 / slope) > slight_kink)
        log.warning(fmt::format(
            "{} ends at {:.4g} T with the slope {:.3g} mu0, and B reaches {:.4g} T. The curve goes "
            "on with the slope mu0, and so has a kink there.\nExtend the table into saturation.",
            material.bh_location.describe(), end, slope, reached));
    }
    if (material.has_sheet_currents()) {
      const double share =
          parallel::sum(comm, across_sheets[m]) / parallel::sum(comm, B_squares[m]);
      if (share > slight_crossing && model.device.has_eddy_currents[m])
        fitting::warn_of_coarse_laminations(model, m, highest_frequency, space.order(), log);
      else if (share > slight_crossing)
        log.warning(fmt::format(
            "{:.0f}% of B^2 in {} crosses its sheets, and the currents that this drives in their "
            "planes are left out.\nMesh it with layers of hexahedra or prisms along the sheets.",
            100 * share, model.mesh.material_names[m]));
    }
  }
}

} // namespace curlew::physics::observables
