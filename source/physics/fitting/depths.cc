#include "depths.h"
#include "exposure.h"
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

/// A box around the cells of a material.
struct Extent {
  Point middle{};
  double radius = 0;
};

Extent extent_of(const mesh::Mesh &mesh, int material)
{
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL}, high = -1 * low;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const int node : mesh.vertices_of(cell))
      for (int axis = 0; axis < 3 && mesh.materials[cell] == material && !mesh.is_exterior(cell);
           ++axis) {
        low[axis] = std::min(low[axis], mesh.nodes[node][axis]);
        high[axis] = std::max(high[axis], mesh.nodes[node][axis]);
      }
  parallel::reduce<double>(mesh.comm, low, MPI_MIN);
  parallel::reduce<double>(mesh.comm, high, MPI_MAX);
  return {0.5 * (low + high), 0.5 * norm(high - low)};
}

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

  /// The greatest value at the centres of the material's cells on its surface, or of all its cells
  /// if it has no surface.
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
      const Vector3 B = 1e-3 / norm((*normal)(point)) * (*normal)(point);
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

  /// A turning body sees m pairs of poles at m times its speed, and is given a few. Its slip may be
  /// anything down to zero.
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
    body.is_tape = body.cells.flat_share > 0.5 && (norm(field.applied) == 0 || across > 0.01);
  }

  FieldEstimate field_at(int material) const
  {
    FieldEstimate field;
    int n_counted = 0;
    const std::vector<Point> surface = surface_of(material);
    field.ripple = field.swing = exposure_to_magnets(model, surface).swing;
    const auto add = [&](const input::Expression &formula, double tesla) {
      const std::optional<Rhythm> rhythm = rhythm_of(mesh.comm, {formula, surface}, time);
      if (!rhythm)
        return 0.0;
      ++n_counted;
      field.ripple = std::max(field.ripple, tesla * rhythm->ripple);
      field.swing = std::max(field.swing, tesla * rhythm->swing);
      return tesla * rhythm->swing;
    };

    const Extent body = extent_of(mesh, material);
    for (int axis = 0; axis < 3; ++axis)
      field.applied[axis] = add(device.imposed_field()[axis], device.has_applied_field() ? 1 : mu0);
    for (const coils::Coil &coil : device.coils)
      if (const double strength = coil.voltage ? 0 : field_per_ampere(coil, material, body);
          strength > 0)
        add(coil.drive(), mu0 * coil.turns * strength);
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

  /// H in A/m, roughly: that on the axis of a loop as large as the coil, or around the body's own
  /// section if it carries the current itself. Zero if that section is not known.
  double field_per_ampere(const coils::Coil &coil, int material, const Extent &body) const
  {
    if (mesh.kinds.is_section()) { // That beside a long wire, or a thin ring.
      const double area =
          base_area(mesh, model.cells_where([&](int m) { return m == coil.material; }));
      const Extent wire = extent_of(mesh, coil.material);
      const double distance = coil.material == material ? 0 : norm(wire.middle - body.middle);
      return 1 / std::max(path_around(coil.material, area), 2 * std::numbers::pi * distance);
    }
    if (coil.material != material) {
      const Extent loop = extent_of(mesh, coil.material);
      return std::pow(loop.radius, 2) / 2 /
             std::pow(std::hypot(loop.radius, norm(loop.middle - body.middle)), 3);
    }
    const mesh::EntitySets terminals =
        faces_on(mesh, find_surfaces(mesh, coil.terminals, coil.terminals_location, "Terminals"));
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
};

/// The imposed field drives a skin at a wall if it runs along a flux-normal
/// wall, or crosses a flux-parallel one. Otherwise the wall is a plane of symmetry.
bool is_driven_by_field(const device::Model &model, const device::Wall &wall,
                        std::span<const double> times)
{
  double square = 0, normal_square = 0;
  for (const double time : times) {
    const Vector3 field = model.device.imposed_field()(wall.centre, time);
    square += dot(field, field);
    normal_square += std::pow(dot(field, wall.normal), 2);
  }
  if (model.flux_parallel[wall.cell].has_face(wall.face))
    return model.device.has_applied_field() && normal_square > 1e-4 * square;
  return square - normal_square > 1e-4 * square;
}

} // namespace

double rounded(double number)
{
  if (!std::isfinite(number) || number <= 0)
    return number;
  const double unit = std::pow(10.0, std::floor(std::log10(number) + 1e-9) - 1);
  return unit * std::round(number / unit + 1e-6);
}

mesh::EntitySets exposed_faces(const device::Model &model)
{
  const mesh::Mesh &mesh = model.mesh;
  const device::Device &device = model.device;
  mesh::EntitySets exposed = material_interfaces(mesh);

  // The current of a bare conductor runs along those of its flux-parallel walls that are no
  // terminals, and returns in them.
  std::vector<mesh::EntitySets> terminals(device.n_materials());
  for (const coils::Coil &coil : device.coils)
    if (!coil.terminals.empty())
      terminals[coil.material] =
          faces_on(mesh, find_surfaces(mesh, coil.terminals, coil.terminals_location, "Terminals"));

  const std::vector<device::Wall> walls = device::measure_faces(mesh, mesh::walls(mesh));
  std::vector<std::vector<double>> times(device.n_materials());
  for (int m = 0; m < device.n_materials(); ++m)
    if (device.has_eddy_currents[m])
      times[m] = device::telling_times(device.imposed_field(), extent_of(mesh, m).middle,
                                       model.context.settings.time.end);
  for (const device::Wall &wall : walls) {
    const int material = mesh.materials[wall.cell];
    if (!device.has_eddy_currents[material])
      continue;
    const bool has_terminals = !terminals[material].empty();
    if (mesh.kinds.is_section() && device.coil_of(material) != nullptr &&
        model.flux_parallel[wall.cell].has_face(wall.face))
      exposed[wall.cell].add_face(wall.face);
    if (has_terminals && terminals[material][wall.cell].has_face(wall.face))
      continue;
    if ((has_terminals && model.flux_parallel[wall.cell].has_face(wall.face)) ||
        is_driven_by_field(model, wall, times[material]))
      exposed[wall.cell].add_face(wall.face);
  }
  return exposed;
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
