#include "section.h"
#include "symmetry.h"

#include <curlew/input/text.h>
#include <curlew/mesh/section.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>

namespace curlew::physics::device {

namespace {

/// The greatest magnitude of each component, at the centres of one material's cells or of all.
Vector3 reach_of_components(const input::VectorExpression &formulas, const mesh::Mesh &mesh,
                            std::optional<int> material, double end_time)
{
  Vector3 reach{};
  if (formulas.is_zero())
    return reach;
  std::vector<double> times;
  for (int cell = 0; cell < mesh.n_cells() && (times.empty() || formulas.varies_in_space());
       ++cell) {
    if (mesh.is_exterior(cell) || material.value_or(mesh.materials[cell]) != mesh.materials[cell])
      continue;
    if (times.empty())
      times = telling_times(formulas, mesh.centre(cell), end_time);
    for (const double time : times)
      for (int axis = 0; axis < 3; ++axis)
        reach[axis] = std::fmax(reach[axis], std::abs(formulas[axis](mesh.centre(cell), time)));
  }
  parallel::reduce<double>(mesh.comm, reach, MPI_MAX);
  return reach;
}

/// A component counts as zero below this share of the others, which allows for cos(pi / 2).
constexpr double stray_component = 1e-9;

/// The drives of the coils, times their turns, at some instants. A phasor gives two, which are its
/// real and its imaginary part.
std::vector<std::vector<double>> ampere_turns_at_instants(const Device &device, double end_time)
{
  std::vector<std::vector<double>> instants;
  constexpr int n_instants = 100;
  constexpr double golden_section = 0.618034; // Its multiples fall in step with no period.
  if (device.regime == Regime::harmonic) {
    instants.resize(2);
    for (const std::complex<double> &phasor : coils::drive_phasors(device.coils)) {
      instants[0].push_back(phasor.real());
      instants[1].push_back(phasor.imag());
    }
  } else
    for (int k = 0; k < (device.regime == Regime::steady ? 1 : n_instants); ++k)
      instants.push_back(
          coils::drive_values(device.coils, std::fmod(golden_section * k, 1.0) * end_time));
  for (std::vector<double> &currents : instants)
    for (std::size_t c = 0; c < currents.size(); ++c)
      currents[c] *= device.coils[c].turns;
  return instants;
}

} // namespace

void require_fit_for_section(const Device &device, const mesh::Mesh &mesh,
                             const solvers::TimeOptions &time)
{
  if (!mesh.kinds.is_section())
    return;
  const bool is_planar = mesh.kinds.section == mesh::Section::planar;
  const auto require_in_plane = [&](const input::VectorExpression &field,
                                    std::optional<int> material) {
    const auto [x, y, z] = reach_of_components(field, mesh, material, time.end);
    if (z > stray_component * std::max(x, y))
      refuse(field.location(),
             fmt::format("has a component along z, but the flux of a section lies in its plane{}. "
                         "Make the third formula 0, or mesh the device in three dimensions.",
                         is_planar ? "" : ", with y as the axis"));
    if (!is_planar && !material && !field.varies_in_space() && x > stray_component * y)
      refuse(field.location(),
             "has a uniform component along x, which is the radius of an axisymmetric section. "
             "Give a field along the axis, which is y, or mesh the device in three dimensions.");
  };
  require_in_plane(device.imposed_field(), std::nullopt);
  require_in_plane(device.field_data.source, std::nullopt);
  for (int m = 0; m < device.n_materials(); ++m) {
    require_in_plane(device.materials[m].remanence, m);
    const input::VectorExpression &J = device.impressed[m].density;
    if (const auto [x, y, z] = reach_of_components(J, mesh, m, time.end);
        std::max(x, y) > stray_component * z)
      refuse(J.location(),
             "has a component in the plane, but the currents of a section cross it. Make the first "
             "two formulas 0, or mesh the device in three dimensions.");
  }
  for (const coils::Coil &coil : device.coils) {
    const char *route = is_planar ? "runs along z" : "has its moment along y";
    if (!coil.terminals.empty())
      refuse(coil.terminals_location,
             fmt::format("is not for a section, in which a positive current {}. Remove the key.",
                         route));
    const int along = is_planar ? 2 : 1;
    if (coil.axis_location.given() && coil.axis != Point{0, 0, 1} &&
        coil.axis[along] != norm(coil.axis))
      refuse(coil.axis_location,
             fmt::format("is not for a section, in which a positive current {}. Remove the key; a "
                         "negative drive reverses the coil.",
                         route));
  }
}

void log_shorted_conductors(const Device &device, const mesh::Mesh &mesh, results::Log &log)
{
  if (mesh.kinds.section != mesh::Section::planar || device.regime == Regime::steady)
    return;
  std::vector<std::string> names;
  for (int m = 0; m < device.n_materials(); ++m)
    if (device.has_eddy_currents[m] && device.coil_of(m) == nullptr)
      names.push_back(mesh.material_names[m]);
  if (!names.empty())
    log.info("Shorted at the ends: {}. A solid coil without a Current would have open ends.",
             input::join(names, ", "));
}

bool may_drive_net_current(const Device &device, const mesh::Mesh &mesh,
                           const solvers::TimeOptions &time)
{
  if (device.has_coil_matrix || std::ranges::any_of(device.coils, &coils::Coil::has_free_current))
    return true;
  double net = 0, gross = 0;
  for (const std::vector<double> &currents : ampere_turns_at_instants(device, time.end)) {
    double sum = 0;
    for (const double current : currents) {
      sum += current;
      gross += std::abs(current);
    }
    net += std::abs(sum);
  }

  // Facets take unequal parts from the areas of impressed densities.
  constexpr double coil_tolerance = 1e-5, impressed_tolerance = 1e-3;
  const double instant = 0.2917 * time.end; // A wave might be zero at a round fraction.
  Vector3 impressed{};                      // the net and the gross current
  for (int cell = 0; device.has_impressed_current() && cell < mesh.n_cells(); ++cell) {
    const double J = device.impressed[mesh.materials[cell]].density[2](mesh.centre(cell), instant);
    impressed += base_area(mesh, cell) * Vector3{J, std::abs(J), 0};
  }
  parallel::reduce<double>(mesh.comm, impressed, MPI_SUM);
  return net > coil_tolerance * gross ||
         std::abs(impressed[0]) > impressed_tolerance * impressed[1];
}

fem::VectorFunction continued_off_section(mesh::Section section, fem::VectorFunction field)
{
  if (section == mesh::Section::none)
    return field;
  return [section, field = std::move(field)](const Point &point) {
    if (section == mesh::Section::planar)
      return field({point[0], point[1], 0});
    const double radius = std::hypot(point[0], point[2]);
    const Vector3 value = field({radius, point[1], 0});
    const double outwards = radius > 0 ? value[0] / radius : 0;
    return Vector3{outwards * point[0], value[1], outwards * point[2]};
  };
}

} // namespace curlew::physics::device
