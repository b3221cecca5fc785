#pragma once

#include <curlew/bddc/subdomain.h>
#include <curlew/linalg/sparse_columns.h>

#include <optional>
#include <span>

namespace curlew::bddc {

/// A face, an edge or a vertex, with its part of the changed basis. The coefficients of the last
/// basis functions are *primal*: all subdomains agree on them, and they are the coarse unknowns.
/// The others are *dual*: each subdomain has its own, and they are averaged.
struct Object {
  int slot = 0;                ///< the lowest of the object's slots
  linalg::SparseColumns basis; ///< a column for each function, with a row for each slot
  int n_primal = 0;

  /// Each of the first primal functions is the constant 1 on a piece of nodes. This lists one slot
  /// of each such piece.
  std::vector<int> averaged;

  Role::Kind kind = Role::Kind::edge; ///< of the other primal functions

  /// A coarse edge of edge elements, as the next level sees it.
  std::optional<Edge> edge;

  /// On a face: the gradients of the coarse vertices' hat functions, which are linear along the
  /// coarse edges. Their rows are the dual functions or, once there are constraints, the
  /// constraints.
  std::vector<GradientEntry> gradient;

  int size() const { return basis.size(); }
  int n_dual() const { return size() - n_primal; }
};

/// An object that keeps the mesh's basis, and has no primal function.
Object make_face(std::span<const int> slots);

/// Changes the basis further, so that the constraints become primal. Each row is a functional on
/// the dual coefficients.
void add_constraints(Object &object, linalg::Matrix constraints);

} // namespace curlew::bddc
