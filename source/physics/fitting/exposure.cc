#include "exposure.h"
#include "physics/coils/terminals.h"

#include <curlew/mesh/layers.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

namespace curlew::physics::fitting {
namespace {

/// The imposed field drives a skin at a wall if it runs along a flux-normal
/// wall, or crosses a flux-parallel one. Otherwise the wall is a plane of symmetry.
bool is_driven_by_field(const device::Model &model, const device::Wall &wall,
                        std::span<const double> times)
{
  constexpr double negligible_share = 1e-4; // of the square of the field
  double square = 0, normal_square = 0;
  for (const double time : times) {
    const Vector3 field = model.device.imposed_field()(wall.centre, time);
    square += dot(field, field);
    normal_square += std::pow(dot(field, wall.normal), 2);
  }
  if (model.flux_parallel[wall.cell].has_face(wall.face))
    return model.device.has_applied_field() && normal_square > negligible_share * square;
  return square - normal_square > negligible_share * square;
}

} // namespace

std::vector<mesh::BoundingBox> material_extents(const device::Model &model)
{
  const mesh::Mesh &mesh = model.mesh;
  std::vector<mesh::BoundingBox> extents(model.device.n_materials());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!mesh.is_exterior(cell))
      for (const int node : mesh.vertices_of(cell))
        extents[mesh.materials[cell]].add(mesh.nodes[node]);
  for (mesh::BoundingBox &extent : extents)
    extent.reduce(mesh.comm);
  return extents;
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
      terminals[coil.material] = coils::terminal_surfaces(mesh, coil);

  const std::vector<device::Wall> walls = device::measure_faces(mesh, mesh::walls(mesh));
  const std::vector<mesh::BoundingBox> extents = material_extents(model);
  std::vector<std::vector<double>> times(device.n_materials());
  for (int m = 0; m < device.n_materials(); ++m)
    if (device.has_eddy_currents[m])
      times[m] = device::telling_times(device.imposed_field(), extents[m].middle(),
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

Exposure exposure_to_magnets(const device::Model &model, std::span<const Point> surface)
{
  constexpr int n_times = 256;
  const motion::MagnetField &magnets = model.magnets;
  const double end = model.context.settings.time.end, instant = 1e-7 * end;
  const std::vector<double> times = motion::spread_times(magnets.magnets(), end - instant, n_times);
  if (times.size() == 1)
    return {};

  // For each time and magnet: the least distance, and the change and the rate at that point.
  std::vector<double> distances(times.size() * magnets.magnets().size(), HUGE_VAL);
  std::vector<Exposure> samples(distances.size());
  parallel::collectively(model.comm(), [&] {
    std::size_t place = 0;
    for (const double time : surface.empty() ? std::vector<double>() : times)
      for (const motion::Pose &pose : std::vector(magnets.poses(time))) {
        const auto distance = [&](const Point &point) { return pose.distance(point).value; };
        const Point nearest = std::ranges::min(surface, {}, distance);
        const Vector3 B = magnets.field(nearest, time).B;
        distances[place] = distance(nearest);
        samples[place++] = {norm(B - magnets.field(nearest, 0).B),
                            norm(magnets.field(nearest, time + instant).B - B) / instant};
      }
  });
  std::vector<double> least = distances;
  parallel::reduce<double>(model.comm(), least, MPI_MIN);
  Exposure greatest;
  for (std::size_t k = 0; k < samples.size(); ++k)
    if (distances[k] == least[k])
      greatest = {std::max(greatest.swing, samples[k].swing),
                  std::max(greatest.rate, samples[k].rate)};
  return {parallel::max(model.comm(), greatest.swing), parallel::max(model.comm(), greatest.rate)};
}

} // namespace curlew::physics::fitting
