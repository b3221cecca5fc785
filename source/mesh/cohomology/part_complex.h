#pragma once

#include "cores.h"
#include "reduction.h"

#include <curlew/mesh/mesh.h>

#include <span>
#include <vector>

namespace curlew::mesh {

/// This rank's cells of a part of the mesh, but for those inside its cores. Vertices are numbered
/// in the order of their ids, and edges and faces in the lexicographic order of their vertices, on
/// which all ranks agree.
struct PartComplex {
  CellComplex complex;
  std::vector<GlobalIndex> vertex_ids;
  std::vector<int> vertex_of_node; ///< -1 outside the part
  std::vector<int> first_edges;    ///< of those that start at each vertex, and the end of the last

  /// The edge between two vertices, with the coefficient -1 if it runs the other way.
  Term edge(int from, int to) const;
};

/// `relative` is that of cohomology(). Collective.
PartComplex make_part_complex(const Mesh &mesh, const Cores &cores,
                              std::span<const EntitySet> relative);

} // namespace curlew::mesh
