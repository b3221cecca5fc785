#include <curlew/mesh/buckets.h>
#include <curlew/mesh/distances.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <queue>

namespace curlew::mesh {
namespace {

/// Dijkstra's algorithm, from the nodes whose distances are less than they were `before`. Returns
/// whether there were any.
bool spread_distances(const Mesh &mesh, const Buckets<int> &cells_at,
                      std::span<const double> before, std::vector<double> &distances)
{
  using Visit = std::pair<double, int>;
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> visits;
  for (int node = 0; node < std::ssize(distances); ++node)
    if (distances[node] < before[node])
      visits.emplace(distances[node], node);

  const bool has_visits = !visits.empty();
  while (!visits.empty()) {
    const auto [distance, node] = visits.top();
    visits.pop();
    if (distance > distances[node])
      continue;
    for (const int cell : cells_at[node])
      for (const int next : mesh.carriers_of(cell))
        if (distance < distances[next])
          if (const double sum = distance + norm(mesh.nodes[next] - mesh.nodes[node]);
              sum < distances[next])
            visits.emplace(distances[next] = sum, next);
  }
  return has_visits;
}

} // namespace

std::vector<double> distances_from(const Mesh &mesh, const std::vector<bool> &materials,
                                   double limit)
{
  std::vector<double> distances(mesh.nodes.size(), limit), before = distances;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (materials[mesh.materials[cell]])
      for (const int node : mesh.carriers_of(cell))
        distances[node] = 0;

  // The cells of the materials themselves are left out, because they shorten no path.
  const Buckets<int> cells_at(mesh.nodes.size(), [&](auto add) {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (!materials[mesh.materials[cell]])
        for (const int node : mesh.carriers_of(cell))
          add(node, cell);
  });
  while (parallel::any(mesh.comm, spread_distances(mesh, cells_at, before, distances))) {
    before = distances;
    combine(mesh.shared_vertices, distances, std::ranges::min);
  }
  return distances;
}

} // namespace curlew::mesh
