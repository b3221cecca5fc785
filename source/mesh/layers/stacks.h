#pragma once

#include "mesh/forest/leaf.h"

#include <functional>

// Layers under a surface, films and the exterior are all made of *stacks*: cells that stand on each
// other on one face of an old cell.

namespace curlew::mesh {

/// The thickness of the first `n` of `count` layers, whose depths grow geometrically up to `total`.
/// The first is `first` thick, unless equal layers would be thinner.
double graded_depth(double first, double total, int count, int n);

/// The edges at which stacks meet a wall or a surface, which their sides then continue.
class SideTags {
public:
  /// Records the edges of one face of a leaf whose two ends pass the test.
  void add_edges(const Leaf &leaf, int face, const std::function<bool(int vertex)> &is_on_rim);

  /// Tells each rank the edges of all. Collective.
  void share(MPI_Comm comm);

  /// Gives a face the tags of the edge between the vertices with these ids.
  void tag(GlobalIndex first, GlobalIndex second, Leaf &leaf, int face) const;

private:
  static constexpr GlobalIndex outer = -1;

  /// The lower id, the higher id, and a surface or `outer`.
  std::vector<std::array<GlobalIndex, 3>> edges;
};

/// Describes a stack on one face of a cell, its *base*. Level 0 is that face, and the last level
/// takes its place towards the neighbour or the boundary.
struct Stack {
  int face = 0, n_layers = 1;
  std::function<Point(int node, int level)> place;      ///< the point above a node of the base
  std::function<GlobalIndex(int vertex, int level)> id; ///< the id above one of its vertices
  bool is_section = false;
  bool has_simplices = false; ///< cuts a prism into tetrahedra, or a section's cell into triangles
};

/// The cells of the stack, which have the base's material. They take over the tags of its face.
Leaves build_stack(Leaf &base, int degree, const Stack &stack, const SideTags &side_tags);

} // namespace curlew::mesh
