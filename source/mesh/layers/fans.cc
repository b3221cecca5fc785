#include "face_geometry.h"
#include "fans.h"
#include "mesh/cells/small_matrices.h"
#include "mesh/hash.h"

#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>

#include <algorithm>
#include <utility>

namespace curlew::mesh {
namespace {

/// Calls visit(face) for the faces of the corner's cell that have its vertex.
template <typename Visitor>
void for_each_face_at(const Mesh &mesh, const Fans::Corner &corner, Visitor visit)
{
  const ReferenceCell &reference = mesh.reference(corner.cell);
  for (int face = 0; face < reference.n_faces(); ++face)
    if (std::ranges::count(reference.corners(face), corner.vertex) > 0)
      visit(face);
}

/// The face through which a corner meets one of another cell.
struct Passage {
  int corner = 0;
  const Matrix3 *turn = &identity_matrix; ///< from the first side of a pair to the second
};

/// The passages of all corners, each with a key that the one behind it has too.
std::pair<std::vector<Passage>, std::vector<GlobalIndex>>
list_passages(const Mesh &mesh, const EntitySets &exposed, std::span<const Fans::Corner> corners)
{
  const FaceKeys face_keys(mesh);
  std::vector<EntitySets> first_sides;
  for (const PeriodicPair &pair : mesh.periodicity.pairs)
    first_sides.push_back(faces_on(mesh, pair.surfaces[0]));

  std::vector<Passage> passages;
  std::vector<GlobalIndex> keys;
  for (int index = 0; index < std::ssize(corners); ++index) {
    const int cell = corners[index].cell;
    const GlobalIndex id = mesh.vertex_ids[mesh.vertices_of(cell)[corners[index].vertex]];
    for_each_face_at(mesh, corners[index], [&](int face) {
      if (exposed[cell].has_face(face) ||
          (mesh.outer_faces[cell].has_face(face) && !face_keys.is_periodic(cell, face)))
        return;
      keys.push_back(as_key(hash(face_keys(cell, face), mesh.periodicity.common_id(id))));
      Passage &passage = passages.emplace_back(Passage{index});
      for (std::size_t pair = 0; pair < first_sides.size(); ++pair)
        if (first_sides[pair][cell].has_face(face))
          passage.turn = &mesh.periodicity.pairs[pair].motion.rotation;
    });
  }
  return {std::move(passages), std::move(keys)};
}

/// For each corner, the walls and periodic faces that the layers must stay on. A side cannot stay
/// flat at a step of the body that lies in it, so it is set free in the fans there.
std::vector<EntitySet> guiding_faces(const Mesh &mesh, const EntitySets &exposed, const Fans &fans)
{
  std::vector<EntitySet> guides;
  for (const Fans::Corner &corner : fans.corners)
    guides.push_back({mesh.outer_faces[corner.cell].bits & ~exposed[corner.cell].bits});
  for (const PeriodicPair &pair : mesh.periodicity.pairs) {
    std::vector<int> surfaces = pair.surfaces[0];
    surfaces.insert(surfaces.end(), pair.surfaces[1].begin(), pair.surfaces[1].end());
    std::ranges::sort(surfaces);
    const EntitySets sides = faces_on(mesh, surfaces);
    std::vector<int> has_step(guides.size());
    for (std::size_t k = 0; k < guides.size(); ++k)
      for_each_face_at(mesh, fans.corners[k], [&, cell = fans.corners[k].cell](int face) {
        has_step[k] |= int(sides[cell].has_face(face) && exposed[cell].has_face(face));
      });
    fans.combine_corners(has_step, std::bit_or());
    for (std::size_t k = 0; k < guides.size(); ++k)
      if (has_step[k] != 0)
        guides[k].remove(sides[fans.corners[k].cell]);
  }
  return guides;
}

/// Sums over the faces of a fan, with their inward normals n.
struct NormalSums {
  double weight = 0;
  Vector3 normal{};
  Matrix3 dyads{}; ///< of n n^T

  void add(double share, const Vector3 &n)
  {
    weight += share;
    normal += share * n;
    add_dyad(dyads, share, n, n);
  }

  NormalSums operator+(const NormalSums &other) const
  {
    return {weight + other.weight, normal + other.normal, sum_of(dyads, other.dyads)};
  }
};

/// The projection onto the directions along these walls. The facets of a curved wall count as one.
Matrix3 along_walls(const NormalSums &walls)
{
  constexpr double least_cosine = 0.951; // of a facet against the mean normal, or 18 degrees
  if (walls.weight == 0 || norm(walls.normal) < least_cosine * walls.weight)
    return projection_across(walls.dyads, 1e-6);
  Matrix3 projection = identity_matrix;
  add_dyad(projection, -1 / dot(walls.normal, walls.normal), walls.normal, walls.normal);
  return projection;
}

/// Finds the direction d in the range of the projection for which d . n is as near to 1 as can be
/// on all faces. At an edge of the body this is the mitre. The shift keeps it short where the faces
/// leave it free.
Vector3 mitre(const NormalSums &faces, const Matrix3 &projection)
{
  constexpr double relative_shift = 0.02, greatest_stretch = 2;
  const Vector3 d = solve_shifted(composed(projection, composed(faces.dyads, projection)),
                                  relative_shift * faces.weight, product(projection, faces.normal));
  const double mean_depth = dot(d, faces.normal) / faces.weight;
  return 1 / std::max(mean_depth, 1 / greatest_stretch) * d;
}

} // namespace

Fans::Fans(const Mesh &the_mesh, const EntitySets &exposed, const std::vector<bool> &materials)
    : mesh(the_mesh), indices(std::size_t(mesh.n_cells()) * mesh.kinds.n_vertices, -1)
{
  list_corners(exposed, materials);
  join_corners(exposed);
}

void Fans::list_corners(const EntitySets &exposed, const std::vector<bool> &materials)
{
  std::vector<int> is_on_surface(mesh.nodes.size());
  for_each_face(mesh, exposed, [&](int cell, int face) {
    if (materials[mesh.materials[cell]])
      for (const int vertex : cycle_of(mesh, cell, face))
        is_on_surface[mesh.vertices_of(cell)[vertex]] = 1;
  });
  combine_at_vertices(mesh, is_on_surface, std::bit_or());
  const int width = mesh.kinds.n_vertices;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int vertex = 0; vertex < mesh.reference(cell).n_vertices; ++vertex)
      if (materials[mesh.materials[cell]] && is_on_surface[mesh.vertices_of(cell)[vertex]] != 0) {
        indices[std::size_t(cell) * width + vertex] = static_cast<int>(corners.size());
        corners.push_back({cell, vertex, mesh.cell_ids[cell] * width + vertex, identity_matrix});
      }
}

// The lowest label spreads through each fan, one cell a round, and takes its frame along.
void Fans::join_corners(const EntitySets &exposed)
{
  struct Label {
    GlobalIndex fan;
    Matrix3 frame;
  };
  const auto [passages, keys] = list_passages(mesh, exposed, corners);
  for (bool has_changed = true; parallel::any(mesh.comm, std::exchange(has_changed, false));) {
    std::vector<Label> labels;
    for (const auto &[corner, turn] : passages)
      labels.push_back({corners[corner].fan, composed(*turn, corners[corner].frame)});
    parallel::combine_by_key(mesh.comm, keys, labels,
                             [](const Label &a, const Label &b) { return b.fan < a.fan ? b : a; });
    for (std::size_t k = 0; k < labels.size(); ++k)
      if (Corner &corner = corners[passages[k].corner]; labels[k].fan < corner.fan) {
        corner.fan = labels[k].fan;
        for (int axis = 0; axis < 3; ++axis)
          corner.frame[axis] = transposed_product(*passages[k].turn, labels[k].frame[axis]);
        has_changed = true;
      }
  }
}

void Fans::find_directions(const EntitySets &exposed)
{
  struct Side {
    std::size_t corner;
    Vector3 normal; ///< inward, in the frame of the fan
    double weight;
  };
  std::vector<Side> sides;
  const std::vector<EntitySet> guides = guiding_faces(mesh, exposed, *this);
  std::vector<NormalSums> walls(corners.size());
  // Each entry has a weighted sum of thicknesses, and the sum of the weights.
  std::vector<Vector3> thicknesses(corners.size());
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Corner &corner = corners[k];
    for_each_face_at(mesh, corner, [&](int face) {
      const bool is_exposed = exposed[corner.cell].has_face(face);
      if (!is_exposed && !guides[k].has_face(face))
        return;
      const FaceCorner shape(mesh, corner.cell, face, corner.vertex);
      const Vector3 normal = transposed_product(corner.frame, -1 * shape.normal);
      if (is_exposed) {
        sides.push_back({k, normal, shape.angle});
        thicknesses[k] += shape.angle * Vector3{FlatFace(mesh, corner.cell, face).thickness, 1, 0};
      } else {
        walls[k].add(1, normal);
      }
    });
  }
  combine_corners(walls, std::plus());
  combine_corners(thicknesses, [](const Vector3 &a, const Vector3 &b) { return a + b; });

  // A face from which the direction hardly leads away gets more weight in the next round.
  constexpr int most_rounds = 12;
  constexpr double wanted_depth = 0.31, least_depth = 0.02;
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<NormalSums> faces(corners.size());
    for (const Side &side : sides)
      faces[side.corner].add(side.weight, side.normal);
    combine_corners(faces, std::plus());
    for (std::size_t k = 0; k < corners.size(); ++k)
      if (faces[k].weight > 0) {
        corners[k].direction = product(corners[k].frame, mitre(faces[k], along_walls(walls[k])));
        corners[k].thickness = thicknesses[k][0] / thicknesses[k][1];
        corners[k].is_stuck = false;
      }
    bool is_done = true;
    for (Side &side : sides) {
      Corner &corner = corners[side.corner];
      const double depth = dot(corner.direction, product(corner.frame, side.normal));
      corner.is_stuck = corner.is_stuck || !(depth > least_depth);
      side.weight *= depth < wanted_depth ? 2 : 1;
      is_done = is_done && depth >= wanted_depth;
    }
    if (!parallel::any(mesh.comm, !is_done))
      break;
  }
}

} // namespace curlew::mesh
