#include "face_geometry.h"
#include "mesh/forest/forest.h"
#include "mesh/hash.h"
#include "small_matrices.h"
#include "stacks.h"

#include <curlew/mesh/exterior.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

/// The relative size of what is taken for round-off in the mesh's planes and motions.
constexpr double plane_tolerance = 1e-5;

/// For each node, whether it is a vertex of an open face on any rank.
std::vector<int> mark_open_vertices(const Mesh &mesh, const EntitySets &open)
{
  std::vector<int> marks(mesh.nodes.size());
  for_each_face(mesh, open, [&](int cell, int face) {
    for (const int vertex : cycle_of(mesh, cell, face))
      marks[mesh.vertices_of(cell)[vertex]] = 1;
  });
  combine(mesh.shared_vertices, marks, std::bit_or());
  return marks;
}

/// A plane n . x = distance, on which the centre should lie.
struct Guide {
  Vector3 normal{};
  double distance = 0;

  auto operator<=>(const Guide &) const = default;
};

/// The planes of the walls that have an edge on the open faces, about `middle`. The same on all
/// ranks.
std::vector<Guide> adjoining_planes(const Mesh &mesh, const EntitySets &open, const Point &middle)
{
  const std::vector<int> is_open = mark_open_vertices(mesh, open);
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
  planes = gather_everywhere(mesh.comm, planes);
  std::sort(planes.begin(), planes.end());
  return planes;
}

/// The point nearest to the origin among those that lie on all planes as nearly as can be.
Point nearest_on_planes(std::span<const Guide> planes)
{
  Matrix3 dyads{};
  for (const Guide &plane : planes)
    add_dyad(dyads, 1, plane.normal, plane.normal);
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
  const Vector3 axis = std::ranges::max(projection_across(off_axis, 1e-9), {}, norm);
  return 1 / norm(axis) * axis;
}

bool is_translation(const Motion &motion)
{
  return motion.rotation[0][0] + motion.rotation[1][1] + motion.rotation[2][2] > 3 - 1e-10;
}

/// Where a node of an open face lies at a level of the exterior. The faces grow flat on their way
/// out, because elements of order 1 cannot hold a uniform field in curved cells.
Point place_outside(const Leaf &base, int degree, int node, const Extrusion &extrusion, int level,
                    bool has_simplices)
{
  const Point &curved = base.nodes[node];
  if (degree == 1 || level == 0)
    return extrusion(curved, level);
  Point flat{};
  for (int vertex = 0;
       const double weight : shape_values(base.type, 1, reference_nodes(base.type, degree)[node]))
    flat += weight * base.nodes[vertex++];
  // A bulge shrinks by at most half of the distance travelled, so no cell folds. A diagonal that
  // rises from it has only half of that room.
  const double needed = (has_simplices ? 4 : 2) * norm(curved - flat);
  const double travelled = norm(extrusion(curved, level) - curved);
  const double share = needed <= travelled ? 1 : travelled / needed;
  return extrusion(curved + share * (flat - curved), level);
}

class ExteriorPlanner {
public:
  ExteriorPlanner(const Mesh &the_mesh, const EntitySets &the_open) : mesh(the_mesh), open(the_open)
  {
    Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL}, high = -1 * low;
    for (const Point &node : mesh.nodes)
      for (int axis = 0; axis < 3; ++axis) {
        low[axis] = std::min(low[axis], node[axis]);
        high[axis] = std::max(high[axis], node[axis]);
      }
    parallel::reduce<double>(mesh.comm, low, MPI_MIN);
    parallel::reduce<double>(mesh.comm, high, MPI_MAX);
    middle = 0.5 * (low + high);
    size = norm(high - low);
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

    // Each layer ends at a multiple of the distance at which it begins. The first ones, which hold
    // most of the energy, are the thinnest. A dipole's image in the last wall is below 0.2%.
    const double least_reach = mesh.kinds.section == Section::planar ? 30 : 7.7;
    double ratio = order == 1 ? 1.15 : 1.5;
    for (double distance = 1; extrusion.steps.back() * slowest < least_reach * farthest;) {
      distance *= ratio;
      extrusion.steps.push_back((distance - 1) / rate);
      ratio = std::min(std::pow(ratio, order == 1 ? 1.3 : 1.4), order == 1 ? 2.5 : 3.5);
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
      const Vector3 axis =
          is_translation(motion) ? 1 / norm(shift) * shift : axis_of(motion.rotation);
      if (std::abs(dot(axis, shift)) > plane_tolerance * size)
        add_dyad(fixed, 1, axis, axis);
      for (int k = 0; k < 3 && !is_translation(motion); ++k) {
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

  /// Moves all sides of a box at one speed, however flat or long it is.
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
  std::vector<Guide> planes; ///< about the middle
  Matrix3 free{};            ///< the projection onto the directions in which the mesh grows
};

} // namespace

std::variant<Extrusion, std::string> plan_exterior(const Mesh &mesh, const EntitySets &open,
                                                   int order)
{
  assert(mesh.hanging_cells.empty());
  return ExteriorPlanner(mesh, open).plan(order);
}

Mesh add_exterior(const Mesh &mesh, const Options &options, const EntitySets &open,
                  const Extrusion &extrusion, std::span<const int> materials)
{
  const std::vector<int> is_open = mark_open_vertices(mesh, open);
  Rim rim;
  for_each_face(mesh, mesh.outer_faces, [&](int cell, int face) {
    if (!open[cell].has_face(face))
      rim.add_edges(leaf_of(mesh, cell), face,
                    [&](int vertex) { return is_open[mesh.vertices_of(cell)[vertex]] != 0; });
  });
  rim.share(mesh.comm);

  // Adaptation needs cells of one type.
  const bool has_simplices = options.workload.is_adaptive && are_simplices(mesh.kinds);
  Leaves leaves;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    Leaf base = leaf_of(mesh, cell);
    Stack stack{.n_layers = static_cast<int>(extrusion.steps.size()) - 1,
                .place =
                    [&](int node, int level) {
                      return place_outside(base, mesh.geometry_degree(), node, extrusion, level,
                                           has_simplices);
                    },
                .id =
                    [&](int vertex, int level) {
                      return level == 0 ? base.vertices[vertex]
                                        : derived_id(base.vertices[vertex], 0, level);
                    },
                .is_section = mesh.kinds.is_section(),
                .has_simplices = has_simplices};
    for (stack.face = 0; stack.face < mesh.reference(cell).n_faces(); ++stack.face)
      if (open[cell].has_face(stack.face))
        for (Leaf &leaf : build_stack(base, mesh.geometry_degree(), stack, rim)) {
          leaf.material = materials[base.material];
          leaf.is_exterior = true;
          leaves.push_back(std::move(leaf));
        }
    leaves.push_back(std::move(base));
  }
  Mesh extended = assemble_leaves(mesh, options, std::move(leaves), extrusion.steps.size());
  extended.additions.has_exterior = true;
  return extended;
}

} // namespace curlew::mesh
