#include "hash.h"
#include "mesh/cells/small_matrices.h"

#include <curlew/input/text.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/options.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/symmetry.h>
#include <curlew/parallel/collectives.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::mesh {

namespace {

/// The tolerance of an angle, which allows for coordinates of seven digits on a fine mesh.
constexpr double mirror_tolerance = 1e-3;

/// The limits on the number of planes that bound the part of a finite device, and on the number of
/// copies that their reflections make.
constexpr std::size_t most_mirrors = 3, most_reflections = 720;

/// A face of a mirror. It is plain data, and travels between ranks.
struct MirrorFacet {
  Point point;
  Vector3 normal;
  double area;
};

template <typename Plane>
bool lies_in_mirror(const Plane &plane, const Point &point, const Vector3 &normal, double size)
{
  const Vector3 offset = point - plane.point;
  return norm(plane.normal - normal) < mirror_tolerance &&
         std::abs(dot(offset, normal)) <= mirror_tolerance * (norm(offset) + size);
}

/// Keeps the largest facet of each plane, and stops once there are too many planes.
void note_facet(std::vector<MirrorFacet> &planes, const MirrorFacet &facet)
{
  const auto known = std::ranges::find_if(planes, [&](const MirrorFacet &plane) {
    return lies_in_mirror(plane, facet.point, facet.normal, std::sqrt(facet.area));
  });
  if (known != planes.end() && facet.area > known->area)
    *known = facet;
  else if (known == planes.end() && planes.size() <= most_mirrors)
    planes.push_back(facet);
}

std::vector<MirrorFacet> planes_of_surface(const Mesh &mesh, const std::string &name,
                                           const input::Location &location)
{
  const std::vector<int> surfaces = find_surfaces(mesh, {&name, 1}, location, "Boundary/Mirrors");
  require_no_periodic_face(mesh, surfaces, location, "Boundary/Mirrors");
  std::vector<MirrorFacet> own, planes;
  bool is_inner = false;
  for_each_face(mesh, faces_on(mesh, surfaces), [&](int cell, int face) {
    is_inner = is_inner || !mesh.outer_faces[cell].has_face(face);
    const FlatFace flat(mesh, cell, face);
    if (!is_on_axis(mesh, cell, face))
      note_facet(own, {flat.centre, flat.normal, flat.area});
  });
  for (const MirrorFacet &facet : parallel::gather_everywhere(mesh.comm, own))
    note_facet(planes, facet);
  // A skew direction orders the planes in a way that does not depend on the ranks.
  std::ranges::sort(planes, {}, [](const MirrorFacet &plane) {
    return dot(plane.normal, {1, 2.1, 4.3});
  });

  const auto refuse_surface = [&](const char *fault) {
    refuse(location, fmt::format("names the surface {}, which {}", input::cite(name), fault));
  };
  if (parallel::any(mesh.comm, is_inner))
    refuse_surface("has faces inside the mesh. Mesh only what lies on one side of a mirror.");
  if (planes.empty())
    refuse_surface(
        "is the axis, or has no face. An axisymmetric section is a whole revolution already.");
  if (planes.size() > most_mirrors)
    refuse_surface("is not plane. Name only the planes of symmetry.");
  for (const MirrorFacet &plane : planes) {
    if (mesh.kinds.section == Section::axisymmetric && std::abs(plane.normal[0]) > mirror_tolerance)
      refuse_surface("turns into no plane about the axis. A mirror must have a constant y.");
    const bool is_crossed = std::ranges::any_of(mesh.nodes, [&](const Point &node) {
      return dot(node - plane.point, plane.normal) >
             mirror_tolerance * (norm(node - plane.point) + std::sqrt(plane.area));
    });
    if (parallel::any(mesh.comm, is_crossed))
      refuse_surface("has cells on both sides of its plane, where the image would overlap them. "
                     "Name only the planes of symmetry.");
  }
  return planes;
}

Motion reflection_in(const Mirror &mirror)
{
  Motion motion{.shift = 2 * dot(mirror.point, mirror.normal) * mirror.normal};
  add_dyad(motion.rotation, -2, mirror.normal, mirror.normal);
  return motion;
}

Copy copy_of_copy(const Copy &outer, const Copy &inner)
{
  return {
      {composed(outer.motion.rotation, inner.motion.rotation), outer.motion(inner.motion.shift)},
      outer.sign * inner.sign};
}

/// The group that the mirrors generate. It is cut short if it is too large, or infinite.
std::vector<Copy> reflected_copies(std::span<const Mirror> mirrors, std::span<const int> signs)
{
  std::vector<Copy> copies(1);
  for (std::size_t next = 0; next < copies.size() && copies.size() <= most_reflections; ++next)
    for (std::size_t k = 0; k < mirrors.size(); ++k) {
      const Copy copy = copy_of_copy({reflection_in(mirrors[k]), signs[k]}, copies[next]);
      const auto is_same = [&](const Copy &known) {
        return std::ranges::equal(
            known.motion.rotation, copy.motion.rotation,
            [](const Vector3 &a, const Vector3 &b) { return norm(a - b) < 1e-2; });
      };
      if (signs[k] != 0 && std::ranges::none_of(copies, is_same))
        copies.push_back(copy);
    }
  return copies;
}

/// Copies fill the wedge between two mirrors only if its angle is a whole fraction of 180 degrees.
void require_fitting_mirrors(const Mirror &first, const Mirror &second,
                             const input::Location &location)
{
  const double angle =
      std::atan2(norm(cross(first.normal, second.normal)), -dot(first.normal, second.normal));
  const double wedges = std::numbers::pi / std::max(angle, mirror_tolerance);
  if (wedges > 180.5) // The planes meet at less than one degree.
    refuse(location, fmt::format("names the parallel planes {} and {}, whose images never end. "
                                 "Name one, and the results are those of two copies.",
                                 input::cite(first.name), input::cite(second.name)));
  if (std::abs(wedges - std::round(wedges)) > mirror_tolerance * wedges)
    refuse(location,
           fmt::format("names {} and {}, which meet at {:.4g} degrees, so that their images "
                       "overlap. The angle must be 180 degrees over a whole number.",
                       input::cite(first.name), input::cite(second.name), 180 / wedges));
}

void find_mirrors(Mesh &mesh, const SymmetryOptions &options)
{
  std::vector<Mirror> &mirrors = mesh.symmetry.mirrors;
  for (const std::string &name : options.mirrors)
    for (const MirrorFacet &plane : planes_of_surface(mesh, name, options.mirrors_location)) {
      if (std::ranges::any_of(mirrors, [&](const Mirror &known) {
            return lies_in_mirror(known, plane.point, plane.normal, std::sqrt(plane.area));
          }))
        continue;
      const Mirror mirror{plane.point, plane.normal, name};
      for (const Mirror &known : mirrors)
        require_fitting_mirrors(known, mirror, options.mirrors_location);
      mirrors.push_back(mirror);
    }
  const std::size_t count = reflected_copies(mirrors, std::vector<int>(mirrors.size(), 1)).size();
  const bool is_prism =
      mirrors.size() == 3 &&
      std::abs(determinant({mirrors[0].normal, mirrors[1].normal, mirrors[2].normal})) <
          mirror_tolerance;
  if (mirrors.size() > most_mirrors || count > most_reflections || is_prism)
    refuse(
        options.mirrors_location,
        "names planes whose images never end. Name at most three, which have a point in common.");
  mesh.symmetry.copies = static_cast<int>(count);
}

/// Sectors follow the sides that are turned against each other, or else the first pair.
void find_sectors(Mesh &mesh, const SymmetryOptions &options)
{
  const std::vector<PeriodicPair> &pairs = mesh.periodicity.pairs;
  const input::Location &location = options.sectors_location;
  if (pairs.empty())
    refuse(location, "needs sides that lead from one sector to the next. Join them by "
                     "Boundary/Periodic or Boundary/Antiperiodic.");
  constexpr double least_angle = 1e-5;
  const auto turned = std::ranges::find_if(pairs, [](const PeriodicPair &pair) {
    return rotation_angle(pair.motion.rotation) > least_angle;
  });
  const PeriodicPair &pair = turned == pairs.end() ? pairs.front() : *turned;
  const double whole = 2 * std::numbers::pi / rotation_angle(pair.motion.rotation);
  if (turned != pairs.end() && std::abs(whole - options.sectors) > mirror_tolerance * whole)
    refuse(location, fmt::format("is {}, but the sides are joined by {}, so that {:.4g} sectors "
                                 "make a circle. Set it to that number.",
                                 options.sectors, describe(pair.motion), whole));
  for (const Mirror &mirror : mesh.symmetry.mirrors) {
    const Vector3 step = pair.motion(mirror.point) - mirror.point;
    if (norm(pair.motion.turn(mirror.normal) - mirror.normal) > mirror_tolerance ||
        std::abs(dot(step, mirror.normal)) > mirror_tolerance * (norm(step) + norm(mirror.point)))
      refuse(location,
             fmt::format("moves the mirror {} out of its plane. Remove one of the two keys.",
                         input::cite(mirror.name)));
  }
  mesh.symmetry.sectors = options.sectors;
  mesh.symmetry.pair = static_cast<int>(&pair - pairs.data());
  mesh.symmetry.copies *= options.sectors;
}

} // namespace

void find_symmetry(Mesh &mesh, const Options &options)
{
  Symmetry &symmetry = mesh.symmetry;
  symmetry.depth = mesh.kinds.section == Section::planar ? options.geometry.depth : 1;
  symmetry.mirrors_location = options.symmetry.mirrors_location;
  find_mirrors(mesh, options.symmetry);
  if (options.symmetry.sectors > 1)
    find_sectors(mesh, options.symmetry);

  // A checkpoint holds the results of the whole device, so it must not be resumed with another.
  if (mesh.kinds.is_section() || symmetry.copies > 1)
    mesh.fingerprint = hash_real(
        hash(hash(mesh.fingerprint, static_cast<int>(mesh.kinds.section)), symmetry.copies),
        symmetry.depth);
}

int mirror_of(const Mesh &mesh, int cell, int face)
{
  const std::vector<Mirror> &mirrors = mesh.symmetry.mirrors;
  if (mirrors.empty() || !mesh.outer_faces[cell].has_face(face))
    return -1;
  const FlatFace flat(mesh, cell, face);
  const auto found = std::ranges::find_if(mirrors, [&](const Mirror &mirror) {
    return lies_in_mirror(mirror, flat.centre, flat.normal, std::sqrt(flat.area));
  });
  return found == mirrors.end() ? -1 : static_cast<int>(found - mirrors.begin());
}

std::vector<bool> mirrors_touched(const Mesh &mesh, std::span<const int> cells)
{
  std::vector<int> touches(mesh.symmetry.mirrors.size());
  if (touches.empty())
    return {};
  for (const int cell : cells)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (const int mirror = mirror_of(mesh, cell, face); mirror >= 0)
        touches[mirror] = 1;
  parallel::reduce<int>(mesh.comm, touches, MPI_MAX);
  return {touches.begin(), touches.end()};
}

std::vector<Copy> copies_of(const Mesh &mesh, std::span<const int> signs)
{
  const Symmetry &symmetry = mesh.symmetry;
  std::vector<Copy> copies = reflected_copies(symmetry.mirrors, signs);
  const std::size_t per_sector = copies.size();
  copies.resize(per_sector * symmetry.sectors);
  for (std::size_t k = per_sector; k < copies.size(); ++k) {
    const PeriodicPair &pair = mesh.periodicity.pairs[symmetry.pair];
    copies[k] = copy_of_copy({pair.motion, pair.sign}, copies[k - per_sector]);
  }
  return copies;
}

} // namespace curlew::mesh
