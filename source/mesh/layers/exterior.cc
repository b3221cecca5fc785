#include "face_geometry.h"
#include "rebuilding.h"
#include "stacks.h"

#include <curlew/mesh/exterior.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/options.h>

namespace curlew::mesh {
namespace {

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

} // namespace

Mesh add_exterior(const Mesh &mesh, const Options &options, const EntitySets &open,
                  const Extrusion &extrusion, std::span<const int> materials)
{
  const std::vector<int> is_open = mark_vertices_of_faces(mesh, open);
  SideTags side_tags;
  for_each_face(mesh, mesh.outer_faces, [&](int cell, int face) {
    if (!open[cell].has_face(face))
      side_tags.add_edges(leaf_of(mesh, cell), face,
                          [&](int vertex) { return is_open[mesh.vertices_of(cell)[vertex]] != 0; });
  });
  side_tags.share(mesh.comm);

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
        for (Leaf &leaf : build_stack(base, mesh.geometry_degree(), stack, side_tags)) {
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
