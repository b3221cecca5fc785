#include "face_geometry.h"
#include "mesh/cells/small_matrices.h"

#include <curlew/mesh/bounding_box.h>
#include <curlew/mesh/exterior.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

/// The relative size of what is taken for round-off in the mesh's planes and motions.
constexpr double plane_tolerance = 1e-5;

/// Each layer ends at a multiple of the distance at which it begins. The first ones, which hold
/// most of the energy, are the thinnest: the ratio of each is a power of the one before, up to a
/// limit.
struct Growth {
  double first_ratio, exponent, greatest_ratio;
};

constexpr Growth growth_at_order_1{1.15, 1.3, 2.5}, growth_at_higher_orders{1.5, 1.4, 3.5};

/// A plane n . x = distance, on which the centre should lie.
struct Guide {
  Vector3 normal{};
  double distance = 0;

  auto operator<=>(const Guide &) const = default;
};

/// The planes of the walls that have an edge on the open faces, with `middle` as the origin. The
/// list is the same on all ranks.
std::vector<Guide> adjoining_planes(const Mesh &mesh, const EntitySets &open, const Point &middle)
{
  const std::vector<int> is_open = mark_vertices_of_faces(mesh, open);
  std::vector<Guide> planes;
  for_each_face(mesh, walls(mesh), [&](int cell, int face) {
    const auto n_open = std::ranges::count_if(cycle_of(mesh, cell, face), [&](int vertex) {
      return is_open[mesh.vertices_of(cell)[vertex]] != 0;
    });
    if (n_open >= 2 && !open[cell].has_face(face)) {
      const FlatFace flat(mesh, cell, face);
      planes.push_back({flat.normal, dot(flat.normal, flat.centre - middle)});
    }
  });
  planes = parallel::gather_everywhere(mesh.comm, planes);
  std::sort(planes.begin(), planes.end());
  return planes;
}

/// The point nearest to the origin among those that lie on all planes as nearly as can be.
Point nearest_on_planes(std::span<const Guide> planes)
{
  Matrix3 dyads{};
  for (const Guide &plane : planes)
    add_dyad(dyads, 1, plane.normal, plane.normal);
  // The shift makes the matrix regular, and a few sweeps remove the error that it causes.
  Point point{};
  for (int sweep = 0; sweep < 4 && !planes.empty(); ++sweep) {
    Vector3 residual{};
    for (const Guide &plane : planes)
      residual += (plane.distance - dot(plane.normal, point)) * plane.normal;
    point += solve_shifted(dyads, 1e-6 * double(planes.size()), residual);
  }
  return point;
}

/// The axis of a rotation, of length 1.
Vector3 axis_of(const Matrix3 &r)
{
  Matrix3 off_axis{};
  for (int k = 0; k < 3; ++k)
    add_dyad(off_axis, 1, r[k] - identity_matrix[k], r[k] - identity_matrix[k]);
  return normalised(std::ranges::max(projection_across(off_axis, 1e-9), {}, norm));
}

class ExteriorPlanner {
public:
  ExteriorPlanner(const Mesh &the_mesh, const EntitySets &the_open) : mesh(the_mesh), open(the_open)
  {
    const BoundingBox box = bounding_box(mesh.comm, mesh.nodes);
    middle = box.middle();
    size = box.diagonal();
    planes = adjoining_planes(mesh, open, middle);
    if (mesh.kinds.section == Section::axisymmetric) // No point may cross the axis.
      planes.push_back({{-1, 0, 0}, middle[0]});
    find_centre();
  }

  std::variant<Extrusion, std::string> plan(int order) const
  {
    Extrusion extrusion{centre, stretch_by_axes(), {0}};
    if (!keeps_sides(extrusion.stretch))
      extrusion.stretch = free;
    if (!keeps_sides(extrusion.stretch))
      return "the walls and the periodic sides beside them cannot all be continued outwards";

    // `nearest` and `farthest` are distances of the open faces from the centre, and `slowest` and
    // `fastest` are their speeds. `rate` is the greatest relative growth of a distance.
    double nearest = HUGE_VAL, farthest = 0, slowest = HUGE_VAL, fastest = 0, rate = 0;
    for_each_face(mesh, open, [&](int cell, int face) {
      for (const int vertex : cycle_of(mesh, cell, face)) {
        const Vector3 arm = product(free, mesh.nodes[mesh.vertices_of(cell)[vertex]] - centre);
        const Vector3 velocity = product(extrusion.stretch, arm);
        const Vector3 normal = FaceCorner(mesh, cell, face, vertex).normal;
        nearest = std::min(nearest, dot(normal, arm));
        farthest = std::max(farthest, norm(arm));
        slowest = std::min(slowest, dot(normal, velocity));
        fastest = std::max(fastest, norm(velocity));
        rate = std::max(rate, dot(normal, velocity) / dot(normal, arm));
      }
    });
    nearest = parallel::min(mesh.comm, nearest);
    farthest = parallel::max(mesh.comm, farthest);
    slowest = parallel::min(mesh.comm, slowest);
    fastest = parallel::max(mesh.comm, fastest);
    rate = parallel::max(mesh.comm, rate);
    if (!(nearest > 1e-4 * size && slowest > 1e-4 * fastest))
      return "they do not all face away from one point, as the sides of a box or a ball do";

    // The exterior reaches so many times as far as the mesh, which keeps the field of a dipole's
    // image in its last wall below 0.2%.
    const double least_reach = mesh.kinds.section == Section::planar ? 30 : 7.7;
    const Growth &growth = order == 1 ? growth_at_order_1 : growth_at_higher_orders;
    double ratio = growth.first_ratio;
    for (double distance = 1; extrusion.steps.back() * slowest < least_reach * farthest;) {
      distance *= ratio;
      extrusion.steps.push_back((distance - 1) / rate);
      ratio = std::min(std::pow(ratio, growth.exponent), growth.greatest_ratio);
    }
    extrusion.reach = farthest + extrusion.steps.back() * fastest;
    return extrusion;
  }

private:
  /// The mesh cannot grow along a period, nor across walls that have no point in common, such as
  /// the two ends of a slice. The centre lies on all other walls, and on the axis of each rotation.
  void find_centre()
  {
    Matrix3 fixed{};
    std::vector<Guide> guides;
    if (mesh.kinds.is_section())
      add_dyad(fixed, 1, {0, 0, 1}, {0, 0, 1});
    for (const PeriodicPair &pair : mesh.periodicity.pairs) {
      const Motion &motion = pair.motion;
      const Vector3 shift = motion(middle) - middle;
      const bool is_translation = is_no_rotation(motion.rotation);
      const Vector3 axis = is_translation ? normalised(shift) : axis_of(motion.rotation);
      if (std::abs(dot(axis, shift)) > plane_tolerance * size)
        add_dyad(fixed, 1, axis, axis);
      for (int k = 0; k < 3 && !is_translation; ++k) {
        const Vector3 &unit = identity_matrix[k];
        guides.push_back({transposed_product(motion.rotation, unit) - unit,
                          dot(axis, shift) * axis[k] - shift[k]});
      }
    }
    const Point nearest = nearest_on_planes(planes);
    for (const Guide &plane : planes)
      if (std::abs(dot(plane.normal, nearest) - plane.distance) > plane_tolerance * size)
        add_dyad(fixed, 1, plane.normal, plane.normal);
    free = projection_across(fixed, 1e-8);
    std::ranges::copy_if(planes, std::back_inserter(guides), [&](const Guide &plane) {
      return norm(product(free, plane.normal)) > 0.5;
    });
    centre = middle + nearest_on_planes(guides);
  }

  /// The stretch that moves all sides of a box at one speed, however flat or long it is.
  Matrix3 stretch_by_axes() const
  {
    Vector3 reach{};
    for (const Point &node : mesh.nodes)
      for (int axis = 0; axis < 3; ++axis)
        reach[axis] = std::max(reach[axis], std::abs(node[axis] - centre[axis]));
    parallel::reduce<double>(mesh.comm, reach, MPI_MAX);
    Matrix3 scales{};
    for (int axis = 0; axis < 3; ++axis)
      scales[axis][axis] = size / reach[axis];
    return composed(free, composed(scales, free));
  }

  /// Whether points stay on their walls, and periodic images stay images.
  bool keeps_sides(const Matrix3 &stretch) const
  {
    const double tolerance = plane_tolerance * norm(std::ranges::max(stretch, {}, norm));
    for (const Guide &plane : planes) {
      const Vector3 stretched = product(stretch, plane.normal);
      const double gap = plane.distance - dot(plane.normal, centre - middle);
      if (norm(cross(stretched, plane.normal)) > tolerance ||
          std::abs(gap) * norm(stretched) > tolerance * size)
        return false;
    }
    for (const PeriodicPair &pair : mesh.periodicity.pairs) {
      const Matrix3 &rotation = pair.motion.rotation;
      if (norm(product(stretch, pair.motion(centre) - centre)) > tolerance * size)
        return false;
      for (int k = 0; k < 3; ++k)
        if (norm(product(stretch, rotation[k]) - product(rotation, stretch[k])) > 1e-3 * tolerance)
          return false;
    }
    return true;
  }

  const Mesh &mesh;
  const EntitySets &open;
  Point middle{}, centre{};
  double size = 0;
  std::vector<Guide> planes; ///< with `middle` as the origin
  Matrix3 free{};            ///< the projection onto the directions in which the mesh grows
};

} // namespace

std::variant<Extrusion, std::string> plan_exterior(const Mesh &mesh, const EntitySets &open,
                                                   int order)
{
  assert(mesh.hanging_cells.empty());
  return ExteriorPlanner(mesh, open).plan(order);
}

} // namespace curlew::mesh
