#include "walls.h"

#include <curlew/mesh/bounding_box.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/symmetry.h>
#include <curlew/parallel/directory.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace curlew::physics::device {
namespace {

/// The least area of a plane, as a fraction of the model's silhouette. A plane of symmetry has
/// about 1, and a side of a regular prism with n sides has 4 / n.
constexpr double least_share_of_silhouette = 0.45;

/// Planes are told apart to this angle, and to this fraction of the model's size.
constexpr double plane_resolution = 1e-4;

/// Measures of the whole boundary.
struct Outline {
  Point middle{};
  double size = 0;
  Matrix3 normals{}; ///< half the integral of n n^T

  /// The area that the model covers if it is seen from a direction. This is exact for the sides of
  /// a box, and a third too small for a ball.
  double silhouette(const Vector3 &direction) const
  {
    return dot(direction, product(normals, direction));
  }
};

Outline outline_of(const mesh::Mesh &mesh, std::span<const Wall> faces)
{
  Outline outline;
  for (int axis = 0; axis < 3; ++axis) {
    for (const Wall &wall : faces)
      outline.normals[axis] += wall.area / 2 * wall.normal[axis] * wall.normal;
    parallel::reduce<double>(mesh.comm, outline.normals[axis], MPI_SUM);
  }
  mesh::BoundingBox extent;
  for (const Point &node : mesh.nodes)
    extent.add(node);
  extent.reduce(mesh.comm);
  outline.middle = extent.middle();
  outline.size = extent.diagonal();
  return outline;
}

/// A number that faces have in common if they lie in one plane. The grid to which their planes are
/// rounded is shifted, so that no round number lies on the border between two of its cells.
GlobalIndex key_of_plane(const Wall &wall, const Outline &outline)
{
  const double distance = dot(wall.centre - outline.middle, wall.normal) / outline.size;
  std::uint64_t key = 0;
  for (const double number : {wall.normal[0], wall.normal[1], wall.normal[2], distance})
    key = parallel::scramble(key + std::llround(number / plane_resolution + 0.137));
  return static_cast<GlobalIndex>(key >> 1);
}

/// The integrals of 1, of the position and of the normal over the faces with one key.
struct Facet {
  double area = 0;
  Vector3 position{}, normal{};

  Facet operator+(const Facet &other) const
  {
    return {area + other.area, position + other.position, normal + other.normal};
  }
};

bool lies_in(const Plane &plane, const Point &point, const Vector3 &normal, double size)
{
  return dot(plane.normal, normal) > 0.9 &&
         std::abs(dot(point - plane.point, plane.normal)) <= plane_resolution * size;
}

std::string name_of_plane(const Plane &plane, double size)
{
  const auto tidy = [](double number, double scale) {
    return std::abs(number) < 1e-9 * scale ? 0 : number;
  };
  for (int axis = 0; axis < 3; ++axis)
    if (std::abs(plane.normal[axis]) > 1 - plane_resolution * plane_resolution)
      return fmt::format("{} = {:.4g}", "xyz"[axis], tidy(plane.point[axis], size));
  const Vector3 &n = plane.normal;
  return fmt::format("{:.3g} x {:+.3g} y {:+.3g} z = {:.4g}", tidy(n[0], 1e3), tidy(n[1], 1e3),
                     tidy(n[2], 1e3), tidy(dot(plane.point, n), 1e3 * size));
}

/// This rank's facets that are large when all ranks' parts of them are added up, by their keys.
std::map<GlobalIndex, Facet> large_facets(MPI_Comm comm, std::span<const Wall> faces,
                                          const Outline &outline)
{
  std::map<GlobalIndex, Facet> by_key;
  for (const Wall &wall : faces) {
    Facet &facet = by_key[key_of_plane(wall, outline)];
    facet = facet + Facet{wall.area, wall.area * wall.centre, wall.area * wall.normal};
  }
  std::vector<GlobalIndex> keys;
  std::vector<Facet> facets;
  for (const auto &[key, facet] : by_key) {
    keys.push_back(key);
    facets.push_back(facet);
  }
  parallel::combine_by_key(comm, keys, facets, std::plus());

  by_key.clear();
  for (std::size_t k = 0; k < keys.size(); ++k)
    if (const Facet &facet = facets[k];
        facet.area >= least_share_of_silhouette * outline.silhouette(1 / facet.area * facet.normal))
      by_key[keys[k]] = facet;
  return by_key;
}

std::vector<Plane> large_planes(MPI_Comm comm, std::span<const Wall> faces, const Outline &outline)
{
  constexpr GlobalIndex no_key = std::numeric_limits<GlobalIndex>::max();
  std::map<GlobalIndex, Facet> own = large_facets(comm, faces, outline);
  std::vector<Plane> planes;
  while (true) {
    const GlobalIndex key = parallel::min(comm, own.empty() ? no_key : own.begin()->first);
    if (key == no_key)
      break;
    const int holder = parallel::max(comm, own.contains(key) ? parallel::rank(comm) : 0);
    std::vector<Facet> facet{own[key]};
    own.erase(key);
    parallel::broadcast(comm, facet, holder);

    Plane plane{
        1 / facet[0].area * facet[0].position, 1 / norm(facet[0].normal) * facet[0].normal, {}};
    plane.name = name_of_plane(plane, outline.size);
    if (std::ranges::none_of(planes, [&](const Plane &known) {
          return lies_in(known, plane.point, plane.normal, outline.size);
        }))
      planes.push_back(std::move(plane));
  }
  std::ranges::sort(planes, {}, &Plane::name);
  return planes;
}

/// Sets Plane::mirror and Plane::is_axis from the faces that lie on each plane. Collective.
void mark_mirrors_and_axis(const mesh::Mesh &mesh, Walls &walls)
{
  std::vector<int> mirrors(walls.planes.size(), -1), is_axis(walls.planes.size());
  for (const Wall &wall : walls.faces)
    if (const int plane = wall.plane; plane != Wall::on_no_plane) {
      mirrors[plane] = std::max(mirrors[plane], mirror_of(mesh, wall.cell, wall.face));
      is_axis[plane] |= static_cast<int>(is_on_axis(mesh, wall.cell, wall.face));
    }
  parallel::reduce<int>(mesh.comm, mirrors, MPI_MAX);
  parallel::reduce<int>(mesh.comm, is_axis, MPI_MAX);
  for (std::size_t p = 0; p < walls.planes.size(); ++p) {
    walls.planes[p].is_axis = is_axis[p] != 0;
    walls.planes[p].mirror = is_axis[p] != 0 ? -1 : mirrors[p];
  }
}

} // namespace

std::vector<Wall> measure_faces(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  std::vector<Wall> measured;
  for_each_face(mesh, faces, [&](int cell, int face) {
    const mesh::FlatFace flat(mesh, cell, face);
    measured.push_back({cell, face, flat.centre, flat.normal, flat.area});
  });
  return measured;
}

Point centroid_of(MPI_Comm comm, std::span<const Wall> faces)
{
  Point moment{};
  double area = 0;
  for (const Wall &wall : faces) {
    moment += wall.area * wall.centre;
    area += wall.area;
  }
  parallel::reduce<double>(comm, moment, MPI_SUM);
  return 1 / parallel::sum(comm, area) * moment;
}

Walls find_walls(const mesh::Mesh &mesh)
{
  Walls found{measure_faces(mesh, mesh::walls(mesh)), {}};
  const Outline outline = outline_of(mesh, found.faces);
  found.planes = large_planes(mesh.comm, found.faces, outline);
  for (const mesh::Mirror &mirror : mesh.symmetry.mirrors)
    if (std::ranges::none_of(found.planes, [&](const Plane &known) {
          return lies_in(known, mirror.point, mirror.normal, outline.size);
        })) {
      Plane &plane = found.planes.emplace_back(Plane{mirror.point, mirror.normal, {}});
      plane.name = name_of_plane(plane, outline.size);
    }
  for (Wall &wall : found.faces)
    for (int p = 0; p < std::ssize(found.planes); ++p)
      if (lies_in(found.planes[p], wall.centre, wall.normal, outline.size))
        wall.plane = p;

  if (!mesh.symmetry.mirrors.empty() || mesh.kinds.is_section())
    mark_mirrors_and_axis(mesh, found);
  return found;
}

} // namespace curlew::physics::device
