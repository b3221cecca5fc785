#pragma once

#include <curlew/mesh/mesh.h>

#include <cmath>
#include <unordered_set>

namespace curlew::mesh {

/// The free edges of surfaces, at which one neither goes on nor meets the outer boundary. They are
/// far fewer than the cells, so each rank holds them all.
class Rims {
public:
  /// A surface's faces are marked in both their cells, unless they lie in a mirror. The mesh has no
  /// films and no hanging nodes, and must outlive this. Collective.
  Rims(const Mesh &mesh, std::span<const EntitySets> surfaces);

  bool empty() const { return edges.empty(); }

  /// These two take the global ids of vertices.
  bool has_vertex(GlobalIndex id) const;
  bool has_edge(GlobalIndex first, GlobalIndex second) const;

  /// The mean distance to which the cells around the edges reach from them. Collective.
  double cell_width() const;

  /// Typical distances for strips that end at the edges. Each is infinite if there is none.
  struct Surroundings {
    double width = HUGE_VAL;   ///< of a strip
    double gap = HUGE_VAL;     ///< to the next edge in its plane
    double spacing = HUGE_VAL; ///< to the next edge across its plane, as in a stack
  };

  /// The neighbours are sought among these rims, which may include the present ones.
  Surroundings surroundings(const Rims &neighbours) const;

  const Mesh &mesh;

private:
  struct Edge {
    GlobalIndex key = 0;
    Point from{}, to{};
    Vector3 normal{}; ///< of its face
  };

  void add_surface(const EntitySets &faces);

  double area = 0;                          ///< of the surfaces
  std::vector<Edge> edges;                  ///< by key
  std::unordered_set<GlobalIndex> vertices; ///< by Periodicity::common_id()
};

/// Cuts each cell at a rim into `count` layers around that rim, and what remains of it. Each cut
/// is `ratio` times nearer to the rim than the one before. The layers are as long along the rim as
/// their cells were, and no node moves. The subdomains are cut anew.
///
/// Collective. Throws InputError, with `location`, if a cell is too twisted to be cut.
Mesh grade_rims(const Rims &rims, const Options &options, int count, double ratio,
                const input::Location &location);

} // namespace curlew::mesh
