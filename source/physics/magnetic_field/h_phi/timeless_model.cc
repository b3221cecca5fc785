#include "physics/device/applied_field.h"
#include "physics/device/doubtful_drives.h"
#include "timeless_model.h"

#include <curlew/input/text.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

std::optional<fem::Field> interpolant_if_expelled(const Domain &domain,
                                                  const fem::VectorFunction &B)
{
  bool may_be_expelled = false;
  for (int m = 0; m < domain.media.size(); ++m)
    may_be_expelled = may_be_expelled || domain.media[m].is_magnetic() ||
                      domain.media.is_lossy(m) || domain.laws.has_eddy_currents(m);
  return B && may_be_expelled ? std::optional(domain.interpolate_applied(B)) : std::nullopt;
}

} // namespace

TimelessModel::TimelessModel(device::Device as_read, const mesh::Mesh &its_mesh,
                             const driver::Context &run)
    : Domain(std::move(as_read), its_mesh, run),
      applied(device::applied_field(space, device.boundary.applied_flux_density)),
      applied_interpolant(interpolant_if_expelled(*this, applied)), sources(*this),
      modes(*this, sources), joint(space, insulating_cells(), modes.free_fields())
{
  if (device.has_impressed_current())
    sources.add_impressed(impressed.emplace(space.zero_field()), 0);
  for (int c = 0; c < std::ssize(device.coils); ++c)
    if (is_wound(device.coils[c]) && sources.has_return_path(c) && own_mode(c) == nullptr)
      refuse(device.coils[c].location,
             "has too few cells for a field H that circles it alone.\nRefine it, or set "
             "Formulation = a.");
  device::warn_of_doubtful_drives(*this);
  log_formulation(joint, modes, context.log);
}

fem::Field TimelessModel::source_field(std::span<const double> currents, bool with_impressed)
{
  fem::Field h = with_impressed && impressed ? *impressed : space.zero_field();
  sources.require_way_back(currents);
  modes.require_way_back(currents, h);
  const std::vector<double> spilled = modes.currents(h);
  for (const CurrentModes::Mode &mode : modes.given_modes())
    add(h.free, currents[mode.coil] - spilled[mode.coil], mode.field);
  return h;
}

const CurrentModes::Mode *TimelessModel::own_mode(int coil) const
{
  const std::span<const CurrentModes::Mode> all = modes.given_modes();
  const auto mode = std::ranges::find(all, coil, &CurrentModes::Mode::coil);
  if (mode == all.end())
    return nullptr;
  const bool is_alone =
      is_wound(device.coils[coil])
          ? sources.has_return_path(coil)
          : std::ranges::count(mode->currents, 0.0) + 1 == std::ssize(device.coils);
  return is_alone ? &*mode : nullptr;
}

fem::Field TimelessModel::field_of_ampere(int coil, std::string_view way_out) const
{
  const CurrentModes::Mode *mode = own_mode(coil);
  if (mode == nullptr)
    refuse(device.coils[coil].location,
           fmt::format("cannot carry a current alone, and so has no inductance of its own. No net "
                       "current passes through a section whose rim is flux normal.\nMake a surface "
                       "flux parallel that lets its current return, or {}.",
                       way_out));
  fem::Field h = space.zero_field();
  add(h.free, 1, mode->field);
  return h;
}

// The error of a linkage is the tolerance times the ratio of the two energies.
std::optional<double> second_tolerance(double removed_energy, double remaining_energy,
                                       double tolerance)
{
  constexpr double harmless_ratio = 100;
  if (!(remaining_energy > 0) || removed_energy < 10 * harmless_ratio * remaining_energy)
    return std::nullopt;
  return std::max(tolerance, harmless_ratio * remaining_energy / removed_energy);
}

} // namespace curlew::physics::magnetic_field::h_phi
