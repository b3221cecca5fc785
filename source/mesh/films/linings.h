#pragma once

#include "mesh/layers/fans.h"

#include <curlew/mesh/films.h>

namespace curlew::mesh {

/// One side of a face, on which a stack of films will stand.
struct Lining {
  int cell = 0, face = 0;
  int coating = 0;
  int material = 0;

  auto operator<=>(const Lining &) const = default;
};

/// Where the films of some coatings lie on a mesh, and how they divide its vertices.
class Linings {
public:
  /// The arguments must outlive this. Collective; throws InputError.
  Linings(const Mesh &mesh, std::span<const Coating> coatings);

  /// The fan of a cell's vertex if that gets a vertex of its own, and else -1.
  GlobalIndex fan_at(int cell, int vertex) const
  {
    const int corner = fans.index_of(cell, vertex);
    return corner >= 0 && is_lined[corner] != 0 ? fans.corners[corner].fan : -1;
  }

  /// The id of the vertex that a cell will have in this place.
  GlobalIndex vertex_id(int cell, int vertex) const;

  /// Calls visit(a, b) for the ends of each edge of a face whose vertices both have a fan.
  template <typename Visitor>
  void for_each_edge(int cell, int face, Visitor visit) const
  {
    const ReferenceCell &reference = mesh.reference(cell);
    for (int n = reference.n_corners(face), k = 0; k < n; ++k)
      if (const int a = reference.cycles[face][k], b = reference.cycles[face][(k + 1) % n];
          fan_at(cell, a) >= 0 && fan_at(cell, b) >= 0)
        visit(a, b);
  }

  /// A key for an edge of a cell, by the ids that its ends will have. The cells that will then
  /// share the edge have the same.
  GlobalIndex new_edge(int cell, int a, int b) const;

  /// For each coating, the number of films in a stack. Collective; throws InputError.
  std::vector<int> count_films() const;

  const Mesh &mesh;
  const std::span<const Coating> coatings;
  const std::vector<Lining> all; ///< by cell and face
  const EntitySets faces;

private:
  const Fans fans;
  std::vector<int> is_lined; ///< by corner: whether its fan has a lining
};

/// The key of an edge of a cell, by the ids that its ends have before there are films.
GlobalIndex edge_key(const Mesh &mesh, int cell, int a, int b);

} // namespace curlew::mesh
