#include "depths.h"
#include "physics/coils/terminals.h"
#include "physics/device/drives.h"
#include "physics/device/walls.h"
#include "rhythm.h"

#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::fitting {
namespace {

using materials::mu0;

std::vector<solvers::Drive> all_drives(const device::Device &device, const mesh::Mesh &mesh)
{
  std::vector<solvers::Drive> all = device::inner_drives(device, mesh);
  std::vector<Point> points;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (device.has_eddy_currents[mesh.materials[cell]] && !mesh.is_exterior(cell))
      points.push_back(mesh.centre(cell));
  for (const input::VectorExpression *field : {&device.imposed_field(), &device.field_data.source})
    for (int axis = 0; axis < 3; ++axis)
      all.push_back({(*field)[axis], field->varies_in_space() ? points : std::vector<Point>()});
  return all;
}

/// The flux density at a superconductor, as far as it is known before the run.
struct FieldEstimate {
  double ripple = 0, swing = 0; ///< T; see Rhythm
  Vector3 applied{};            ///< the swing of each component of the imposed field
  bool is_incomplete = false;   ///< another drive adds a field that only the solution tells
};

/// A coil whose current is given and changes.
struct ChangingCoil {
  const coils::Coil &coil;
  Rhythm rhythm;
  double area = 0; ///< of its cells in a section, and else zero
};

// Each superconductor sees every coil, so these are studied once for all. Collective.
std::vector<ChangingCoil> changing_coils(const device::Model &model)
{
  std::vector<ChangingCoil> found;
  for (const coils::Coil &coil : model.device.coils) {
    if (coil.voltage)
      continue;
    const auto rhythm = rhythm_of(model.comm(), {coil.drive()}, model.context.settings.time);
    if (!rhythm)
      continue;
    found.push_back({coil, *rhythm});
    if (model.mesh.kinds.is_section())
      found.back().area =
          base_area(model.mesh, model.cells_where([&](int m) { return m == coil.material; }));
  }
  return found;
}

class DepthFinder {
public:
  DepthFinder(const device::Model &the_model, const mesh::EntitySets &the_exposed,
              std::span<const double> frequencies)
      : model(the_model), mesh(model.mesh), device(model.device), exposed(the_exposed),
        time(model.context.settings.time)
  {
    for (const double frequency : frequencies)
      note(2 * std::numbers::pi * frequency, 2 * std::numbers::pi * frequency);
    if (device.regime == device::Regime::transient)
      for (const solvers::Drive &drive : all_drives(device, mesh))
        if (const std::optional<Rhythm> rhythm = rhythm_of(mesh.comm, drive, time)) {
          note(rhythm->fastest, rhythm->main);
          ++n_moving_drives;
        }
    if (std::ranges::any_of(device.materials, &materials::Material::is_superconductor)) {
      extents = material_extents(model);
      driving_coils = changing_coils(model);
    }
  }

  Penetration find(int material, const mesh::SurfaceCells &cells) const
  {
    Penetration found{material, cells, device.materials[material].is_superconductor()};
    if (found.is_front && cells.area > 0)
      find_front(found);
    else if (!found.is_front)
      find_skin(found);
    found.least = rounded(found.least);
    found.greatest = rounded(found.greatest);
    return found;
  }

private:
  void note(double fast, double slow)
  {
    fastest = std::max(fastest, fast);
    slowest = std::min(slowest, slow);
  }

  /// The greatest value of a function at the centres of the material's cells on its surface, or of
  /// all its cells if it has no surface.
  template <typename Function>
  double greatest_on(const Penetration &body, Function function) const
  {
    double greatest = 0;
    parallel::collectively(mesh.comm, [&] {
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        if (mesh.materials[cell] == body.material &&
            (body.cells.area == 0 || !exposed[cell].empty()))
          greatest = std::max(greatest, function(mesh.centre(cell)));
    });
    return parallel::max(mesh.comm, greatest);
  }

  /// Currents in the planes of laminations are driven by the flux across them. Iron is taken at its
  /// greatest permeability, at which its skin is thinnest.
  double permeability(int material, const Point &point) const
  {
    const materials::MagneticLaw law = model.media.magnetic_law(material, point);
    if (const auto &normal = device.materials[material].normal) {
      constexpr double weak_field = 1e-3; // T
      const Vector3 B = weak_field / norm((*normal)(point)) * (*normal)(point);
      return norm(B) / norm(law.field_strength(law.remanence + B));
    }
    double greatest = 1 / law.secant(law.remanence);
    if (const auto &table = model.media.table(material))
      for (const auto &[B, H] : table->curve.points())
        greatest = std::max(greatest, H > 0 ? B / H : 0);
    return greatest;
  }

  /// The centres of the material's cells on its surface.
  std::vector<Point> surface_of(int material) const
  {
    std::vector<Point> surface;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (mesh.materials[cell] == material && !exposed[cell].empty())
        surface.push_back(mesh.centre(cell));
    return surface;
  }

  /// The skin depth is sqrt(2 / (omega mu sigma)). A turning body sees m pairs of poles at m times
  /// its speed, and a few pairs are assumed. Its slip may be anything down to zero.
  void find_skin(Penetration &body) const
  {
    constexpr double pairs_of_poles = 4;
    const bool turns = device.turns(body.material);
    const Exposure magnets = exposure_to_magnets(model, surface_of(body.material));
    const double highest =
        std::max(fastest, magnets.swing > 0 ? 2 * magnets.rate / magnets.swing : 0) +
        (turns ? pairs_of_poles * norm(device.spins[body.material].angular_velocity) : 0);
    if (highest == 0)
      return;
    const double mu_sigma = greatest_on(body, [&](const Point &point) {
      return permeability(body.material, point) *
             model.media.conductivity(body.material, point).greatest();
    });
    body.least = std::sqrt(2 / (highest * mu_sigma));
    if (!turns &&
        !device.materials[body.material].saturates()) // else the field may reach any depth
      body.greatest = std::sqrt(2 / (std::min(slowest, highest) * mu_sigma));
  }

  /// In Bean's model, a change B of the field at the surface enters by B / (mu0 Jc).
  void find_front(Penetration &body) const
  {
    const FieldEstimate field = field_at(body.material);
    const Vector3 direction =
        norm(field.applied) > 0 ? 1 / norm(field.applied) * field.applied : Vector3{0, 0, 1};
    const double Jc = greatest_on(body, [&](const Point &point) {
      materials::Site site(point);
      site.B = 0.5 * field.swing * direction;
      return model.media.superconduction(body.material, site).critical_current_density;
    });
    if (field.swing > 0 && Jc > 0) {
      body.least = field.ripple / (mu0 * Jc);
      body.greatest = field.swing / (mu0 * Jc);
    }
    if (field.is_incomplete) { // A sheet is then taken to carry a third of its critical current.
      const std::optional<double> &sheet = device.materials[body.material].sheet_thickness;
      body.least = std::min(body.least, sheet ? *sheet / 10 : body.cells.thickness / 2);
      body.greatest = HUGE_VAL;
    }

    double across = 0; // the mean square of the applied field's direction along the normals
    for (int axis = 0; axis < 3; ++axis)
      across += std::pow(direction[axis], 2) * body.cells.normals[axis][axis];
    constexpr double least_across = 0.01;
    body.is_tape =
        body.cells.flat_share > 0.5 && (norm(field.applied) == 0 || across > least_across);
  }

  FieldEstimate field_at(int material) const
  {
    FieldEstimate field;
    int n_counted = 0;
    const std::vector<Point> surface = surface_of(material);
    field.ripple = field.swing = exposure_to_magnets(model, surface).swing;
    const auto add = [&](const Rhythm &rhythm, double tesla) {
      ++n_counted;
      field.ripple = std::max(field.ripple, tesla * rhythm.ripple);
      field.swing = std::max(field.swing, tesla * rhythm.swing);
    };

    const double tesla_per_unit = device.has_applied_field() ? 1 : mu0;
    for (int axis = 0; axis < 3; ++axis)
      if (const auto rhythm = rhythm_of(mesh.comm, {device.imposed_field()[axis], surface}, time)) {
        add(*rhythm, tesla_per_unit);
        field.applied[axis] = tesla_per_unit * rhythm->swing;
      }
    for (const ChangingCoil &source : driving_coils)
      if (const double strength = field_per_ampere(source, material); strength > 0)
        add(source.rhythm, mu0 * source.coil.turns * strength);
    field.is_incomplete = n_counted < n_moving_drives;
    return field;
  }

  /// The current of a conductor with this cross-section, over the field at its surface. For a sheet
  /// it is the field across it that would push the flux as far into its edges.
  double path_around(int material, double area) const
  {
    const std::optional<double> &sheet = device.materials[material].sheet_thickness;
    return sheet ? std::numbers::pi * area / *sheet : 4 * std::sqrt(area);
  }

  /// A rough H at a material for one ampere-turn in a coil. It is the field on the axis of a loop
  /// as large as the coil, or that around the body's own section if it carries the current itself.
  /// It is zero if that section is not known.
  double field_per_ampere(const ChangingCoil &source, int material) const
  {
    const coils::Coil &coil = source.coil;
    const double distance =
        coil.material == material
            ? 0
            : norm(extents[coil.material].middle() - extents[material].middle());
    if (mesh.kinds.is_section()) // This is the field beside a long wire, or a thin ring.
      return 1 / std::max(path_around(coil.material, source.area), 2 * std::numbers::pi * distance);
    if (coil.material != material) {
      const double radius = 0.5 * extents[coil.material].diagonal();
      return std::pow(radius, 2) / 2 / std::pow(std::hypot(radius, distance), 3);
    }
    const mesh::EntitySets terminals = coils::terminal_surfaces(mesh, coil);
    double area = 0;
    for (const device::Wall &wall : device::measure_faces(mesh, terminals))
      area += mesh.materials[wall.cell] == material ? wall.area / 2 : 0;
    area = parallel::sum(mesh.comm, area);
    return area > 0 ? 1 / path_around(material, area) : 0;
  }

  const device::Model &model;
  const mesh::Mesh &mesh;
  const device::Device &device;
  const mesh::EntitySets &exposed;
  const solvers::TimeOptions &time;
  double fastest = 0, slowest = HUGE_VAL; ///< angular frequencies
  int n_moving_drives = 0;                ///< each component of a vector counts

  // Only a device with a superconductor has these.
  std::vector<mesh::BoundingBox> extents;
  std::vector<ChangingCoil> driving_coils;
};

} // namespace

double rounded(double number)
{
  if (!std::isfinite(number) || number <= 0)
    return number;
  const double unit = std::pow(10.0, std::floor(std::log10(number) + 1e-9) - 1);
  return unit * std::round(number / unit + 1e-6);
}

std::vector<Penetration> find_penetrations(const device::Model &model,
                                           const mesh::EntitySets &exposed,
                                           std::span<const double> frequencies)
{
  const DepthFinder finder(model, exposed, frequencies);
  const std::vector<mesh::SurfaceCells> cells = measure_surface_cells(model.mesh, exposed);
  std::vector<Penetration> all;
  for (int material = 0; material < model.device.n_materials(); ++material)
    if (model.device.has_eddy_currents[material] && model.mesh.cells_per_material[material] > 0)
      all.push_back(finder.find(material, cells[material]));
  return all;
}

} // namespace curlew::physics::fitting
