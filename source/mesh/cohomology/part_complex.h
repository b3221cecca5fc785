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
  using Name = std::array<GlobalIndex, 2>;

  CellComplex complex;
  std::vector<GlobalIndex> vertex_ids;
  std::vector<int> vertex_of_node; ///< -1 outside the part
  std::vector<std::array<int, 2>> edges;

  /// For each vertex, the first of the edges that start there. A last entry has the number of
  /// edges.
  std::vector<int> first_edges;

  // The complex of a periodic mesh has one entity for each orbit. Otherwise these are empty.
  std::vector<Term> edge_orbits;
  std::vector<GlobalIndex> vertex_names;
  std::vector<Name> edge_names;

  /// What all ranks call a vertex or an edge of the complex.
  GlobalIndex vertex_name(int vertex) const
  {
    return vertex_names.empty() ? vertex_ids[vertex] : vertex_names[vertex];
  }
  Name edge_name(int edge) const
  {
    return edge_names.empty() ? Name{vertex_ids[edges[edge][0]], vertex_ids[edges[edge][1]]}
                              : edge_names[edge];
  }

  /// Translates one of `edges` into the edge of the complex that stands for it.
  Term complex_edge(Term edge) const
  {
    return edge_orbits.empty() ? edge
                               : Term{edge_orbits[edge.index].index,
                                      edge_orbits[edge.index].coefficient * edge.coefficient};
  }

  /// The edge between two vertices, with the coefficient -1 if it runs the other way.
  Term edge(int from, int to) const;
};

/// The vertices of a vertex, an edge or a face, padded with -1. Those of a face go around it from
/// the lowest one towards the lower of its neighbours.
using Cycle = std::array<int, 4>;

/// The cycle of these nodes around a face, which may repeat.
Cycle cycle_of(const PartComplex &part, std::span<const int> nodes);

/// Replaces the complex, whose faces these are, by that of the orbits. Collective.
void identify_images(const Mesh &mesh, std::span<const Cycle> cycles, PartComplex &part);

/// Lists the entities of the cells outside the cores. `relative` is as in cohomology(). Collective.
PartComplex make_part_complex(const Mesh &mesh, const Cores &cores,
                              std::span<const EntitySet> relative);

} // namespace curlew::mesh
