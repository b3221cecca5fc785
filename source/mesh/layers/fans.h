#pragma once

#include <curlew/mesh/mesh.h>
#include <curlew/parallel/directory.h>

namespace curlew::mesh {

/// The cells of a body around one vertex of its surface, as far as they hang together by faces,
/// make a *fan*. Most vertices have one. Two bodies that touch there have one each, and periodic
/// images share theirs.
class Fans {
public:
  /// A vertex of one cell, which belongs to one fan.
  struct Corner {
    int cell = 0, vertex = 0;
    GlobalIndex fan = 0;
    Matrix3 frame{};       ///< turns the fan's vectors into this cell's, across periodic sides
    Vector3 direction{};   ///< a unit step along it goes one unit deep; zero if the fan stays
    double thickness = 0;  ///< the mean over the fan's cells that have an exposed face
    bool is_stuck = false; ///< no direction leads away from all of the fan's exposed faces

    bool moves() const { return thickness > 0; }
  };

  /// Finds the fans of the marked materials at the vertices of their exposed faces. Collective.
  Fans(const Mesh &mesh, const EntitySets &exposed, const std::vector<bool> &materials);

  /// Sets how each fan moves into its body. Collective.
  void find_directions(const EntitySets &exposed);

  /// An index into `corners`, or -1.
  int index_of(int cell, int vertex) const
  {
    return indices[std::size_t(cell) * mesh.kinds.n_vertices + vertex];
  }

  /// Combines a value for each corner over its fan. Collective.
  template <typename T, typename Operation>
  void combine_corners(std::vector<T> &values, Operation operation) const
  {
    std::vector<GlobalIndex> keys;
    for (const Corner &corner : corners)
      keys.push_back(corner.fan);
    parallel::combine_by_key(mesh.comm, keys, values, operation);
  }

  std::vector<Corner> corners; ///< by ascending cell

private:
  void list_corners(const EntitySets &exposed, const std::vector<bool> &materials);
  void join_corners(const EntitySets &exposed);

  const Mesh &mesh;
  std::vector<int> indices;
};

} // namespace curlew::mesh
