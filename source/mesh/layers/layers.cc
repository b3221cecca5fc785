#include "face_geometry.h"
#include "fans.h"
#include "mesh/hash.h"
#include "rebuilding.h"
#include "stacks.h"

#include <curlew/input/location.h>
#include <curlew/mesh/layers.h>
#include <curlew/mesh/options.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace curlew::mesh {
namespace {

/// The layers take at most this share of the thickness of the cells at a vertex.
constexpr double most_of_thickness = 0.6;

/// A cell that shrinks keeps at least this share of its Jacobian, everywhere.
constexpr double least_jacobian_share = 0.2713;

class LayerBuilder {
public:
  LayerBuilder(const Mesh &the_mesh, const Options &the_options, const EntitySets &the_exposed,
               std::span<const Layering> layerings)
      : mesh(the_mesh), options(the_options), exposed(the_exposed),
        plans(by_material(mesh, layerings)), fans(mesh, exposed, are_layered(plans))
  {
    fans.find_directions(exposed);
    for (const CellType type : mesh.kinds.types())
      for (const Point &node : reference_nodes(type, mesh.geometry_degree()))
        vertex_weights[type].push_back(shape_values(type, 1, node));
    std::vector<int> stuck;
    for (const Fans::Corner &corner : fans.corners) {
      reaches.push_back(std::min(plan_of(corner.cell).total, most_of_thickness * corner.thickness));
      if (corner.is_stuck)
        stuck.push_back(static_cast<int>(reaches.size()) - 1);
    }
    refuse_corners(stuck);
  }

  /// Thins the layers at the vertices of each cell that they would squeeze or fold.
  void limit_reaches()
  {
    constexpr int most_rounds = 40;
    constexpr double thinning_per_round = 0.8;
    for (int round = 0;; ++round) {
      std::vector<int> cramped;
      for (std::size_t first = 0, end = 0; first < fans.corners.size(); first = end) {
        const int cell = fans.corners[first].cell;
        const bool is_sound = has_room(cell);
        for (; end < fans.corners.size() && fans.corners[end].cell == cell; ++end)
          if (!is_sound)
            cramped.push_back(static_cast<int>(end));
      }
      if (!parallel::any(mesh.comm, !cramped.empty()))
        return;
      if (round == most_rounds)
        refuse_corners(cramped);
      for (const int corner : cramped)
        reaches[corner] *= thinning_per_round;
      fans.combine_corners(reaches, std::ranges::min);
    }
  }

  Leaves build() const
  {
    Leaves cores, leaves;
    SideTags side_tags;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      const Leaf &core = cores.emplace_back(core_of(cell));
      const auto is_on_rim = [&](int vertex) { return moving_corner(cell, vertex) >= 0; };
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        if (!exposed[cell].has_face(face))
          side_tags.add_edges(core, face, is_on_rim);
    }
    side_tags.share(mesh.comm);
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        if (exposed[cell].has_face(face) && plan_of(cell).count > 0)
          std::ranges::move(
              build_stack(cores[cell], mesh.geometry_degree(), stack_on(cell, face), side_tags),
              std::back_inserter(leaves));
      leaves.push_back(std::move(cores[cell]));
    }
    return leaves;
  }

private:
  static std::vector<Layering> by_material(const Mesh &mesh, std::span<const Layering> layerings)
  {
    std::vector<Layering> all(mesh.material_names.size());
    for (const Layering &layering : layerings)
      all[layering.material] = layering;
    return all;
  }

  static std::vector<bool> are_layered(std::span<const Layering> all)
  {
    std::vector<bool> marks;
    for (const Layering &layering : all)
      marks.push_back(layering.count > 0);
    return marks;
  }

  const Layering &plan_of(int cell) const { return plans[mesh.materials[cell]]; }

  int moving_corner(int cell, int vertex) const
  {
    const int index = fans.index_of(cell, vertex);
    return index >= 0 && fans.corners[index].moves() ? index : -1;
  }

  /// The depths of the levels grow geometrically from the surface, which is the last of them.
  double depth_of(int corner, int level) const
  {
    const Layering &plan = plan_of(fans.corners[corner].cell);
    return graded_depth(plan.first, reaches[corner], plan.count, plan.count - level);
  }

  Point place(int cell, int node, int level) const
  {
    Point point = mesh.nodes[mesh.nodes_of(cell)[node]];
    for (int vertex = 0; const double weight : vertex_weights[mesh.cell_types[cell]][node])
      if (const int corner = moving_corner(cell, vertex++); corner >= 0 && weight != 0)
        point += weight * depth_of(corner, level) * fans.corners[corner].direction;
    return point;
  }

  GlobalIndex vertex_id(int cell, int vertex, int level) const
  {
    const GlobalIndex old = mesh.vertex_ids[mesh.vertices_of(cell)[vertex]];
    const int corner = moving_corner(cell, vertex);
    return corner < 0 || level == plan_of(cell).count
               ? old
               : derived_id(old, fans.corners[corner].fan, level);
  }

  /// The cell after it has shrunk to make room for the layers.
  Leaf core_of(int cell) const
  {
    Leaf core = leaf_of(mesh, cell);
    if (plan_of(cell).count == 0)
      return core;
    for (int node = 0; node < std::ssize(core.nodes); ++node)
      core.nodes[node] = place(cell, node, 0);
    for (int vertex = 0; vertex < mesh.reference(cell).n_vertices; ++vertex)
      core.vertices[vertex] = vertex_id(cell, vertex, 0);
    return core;
  }

  Stack stack_on(int cell, int face) const
  {
    return {face, plan_of(cell).count,
            [this, cell](int node, int level) { return place(cell, node, level); },
            [this, cell](int vertex, int level) { return vertex_id(cell, vertex, level); },
            mesh.kinds.is_section()};
  }

  bool has_room(int cell) const
  {
    const int degree = mesh.geometry_degree();
    Leaf core = core_of(cell);
    const std::vector<double> before =
                                  sample_jacobians(core.type, degree, leaf_of(mesh, cell).nodes),
                              after = sample_jacobians(core.type, degree, core.nodes);
    for (std::size_t k = 0; k < before.size(); ++k)
      if (before[k] > 0 && after[k] < least_jacobian_share * before[k])
        return false;

    // The innermost layer is the first to fold.
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (exposed[cell].has_face(face)) {
        Stack innermost = stack_on(cell, face);
        innermost.n_layers = 1;
        const Leaf layer = build_stack(core, degree, innermost, {}).front();
        if (!(std::ranges::min(sample_jacobians(layer.type, degree, layer.nodes)) > 0))
          return false;
      }
    return true;
  }

  /// Throws if any rank lists a corner.
  void refuse_corners(std::span<const int> corners) const
  {
    parallel::collectively(mesh.comm, [&] {
      if (corners.empty())
        return;
      const Fans::Corner &corner = fans.corners[corners.front()];
      throw InputError(fmt::format(
          "{} cannot put layers under the surface of {}, which is too jagged or too sharp near "
          "({:.4g}).\nMesh the body as a volume of its own, with a smooth surface. Or make its "
          "cells there thinner than {:.2g} m yourself, and set Mesh/Layers = 0.",
          input::describe(options.geometry.layers_location, "Mesh/Layers"),
          mesh.material_names[mesh.materials[corner.cell]],
          fmt::join(mesh.nodes[mesh.vertices_of(corner.cell)[corner.vertex]], ", "),
          plan_of(corner.cell).first));
    });
  }

  const Mesh &mesh;
  const Options &options;
  const EntitySets &exposed;
  std::vector<Layering> plans; ///< by material; the count is zero for those that stay
  Fans fans;
  std::vector<double> reaches; ///< for each corner, the depth of all its layers together
  ByCellType<std::vector<std::vector<double>>> vertex_weights; ///< at each node
};

} // namespace

Mesh add_layers(const Mesh &mesh, const Options &options, const EntitySets &exposed,
                std::span<const Layering> layerings)
{
  if (parallel::any(mesh.comm, !mesh.hanging_cells.empty()))
    throw InputError(fmt::format(
        "{} cannot put layers among the hanging nodes that Mesh/Local refinements makes in "
        "hexahedra, and {} needs cells of {:.2g} m at its surface.\nRemove the local refinements, "
        "or let them make such cells and set Mesh/Layers = 0.",
        input::describe(options.geometry.layers_location, "Mesh/Layers"),
        mesh.material_names[layerings.front().material], layerings.front().first));

  LayerBuilder builder(mesh, options, exposed, layerings);
  builder.limit_reaches();
  std::uint64_t change = 1;
  for (const auto &[material, count, first, total] : layerings)
    change = hash_real(hash_real(hash(hash(change, material), count), first), total);
  Mesh layered = assemble_leaves(mesh, options, builder.build(), change);
  layered.additions.layers.assign(layerings.begin(), layerings.end());
  return layered;
}

} // namespace curlew::mesh
