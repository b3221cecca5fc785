#pragma once

#include "combination.h"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace curlew::mesh {

/// Vertices, edges and faces, with nothing but their incidence.
///
/// An entity's *multiplicity* is the number of ranks that hold it, or `grounded` if cochains vanish
/// on it. The boundary of an entity is held by all that hold the entity.
struct CellComplex {
  static constexpr int grounded = 0;

  std::vector<std::array<int, 2>> edges; ///< from one vertex to another
  std::vector<std::size_t> face_starts{0};
  std::vector<Term> face_terms; ///< the edges around each face, with their senses
  std::vector<int> vertex_multiplicities, edge_multiplicities, face_multiplicities;

  /// For each vertex, the one that stands for its core, or -1. Cochains vanish on the edges between
  /// anchored vertices. The list may be empty.
  std::vector<int> anchors;

  /// Empty, or whether each edge crosses an antiperiodic side, so that the gradient of a potential
  /// is plus or minus the sum of the values at its ends.
  std::vector<bool> is_odd;

  int n_vertices() const { return static_cast<int>(vertex_multiplicities.size()); }
  int n_edges() const { return static_cast<int>(edges.size()); }
  int n_faces() const { return static_cast<int>(face_starts.size()) - 1; }

  std::span<const Term> boundary(int face) const
  {
    return {face_terms.data() + face_starts[face], face_terms.data() + face_starts[face + 1]};
  }
};

/// A far smaller complex with the same first cohomology: the roots of a spanning forest, the
/// *critical* edges between them, and the relations among these in the place of faces.
struct Reduction {
  static constexpr int ground = -1;

  std::vector<int> roots; ///< of each vertex; `ground` if its tree grows from a grounded one
  std::vector<int> critical_edges;

  /// For each critical edge, whether its path from root to root crosses an odd number of
  /// antiperiodic sides.
  std::vector<bool> is_odd;

  /// The indices of all combinations here are places in critical_edges.
  std::vector<Combination> relations;

  /// A cocycle that vanishes on the forest has circulations[edge_circulations[e]] along edge e.
  std::vector<int> edge_circulations;
  std::vector<Combination> circulations; ///< all different; the first is zero
};

/// A vertex is eliminated only by an edge of its own multiplicity, and an edge only by such a face,
/// the highest multiplicities first and otherwise in the order of their numbers. So ranks that
/// number their common entities in the same order reduce them alike, without a message.
Reduction reduce(const CellComplex &complex);

/// The circulation along each edge, in terms of generators of the first cohomology. One rank must
/// hold the whole complex.
GeneralSolution general_cocycle(const CellComplex &complex);

} // namespace curlew::mesh
