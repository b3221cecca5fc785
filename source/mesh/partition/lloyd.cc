#include "lloyd.h"

#include <algorithm>
#include <cassert>

namespace curlew::mesh {
namespace {

/// Over-relaxed centroids get as far in these sweeps as plain ones in twice as many.
constexpr int lloyd_sweeps = 10;
constexpr double over_relaxation = 1.9;

/// A cell moves only if its squared distance shrinks by this factor, so that round-off breaks no
/// tie.
constexpr double clear_gain = 1 - 1e-6;

/// A part's cells, as far as its centroid needs them.
struct Part {
  Point site{}; ///< the point to which the distances of cells are measured
  Point sum{};  ///< of the centres of its cells
  int size = 0;

  void add(const Point &centre, int sign)
  {
    size += sign;
    sum += double(sign) * centre;
  }

  void move_site(double relaxation)
  {
    for (int axis = 0; axis < 3; ++axis)
      site[axis] += relaxation * (sum[axis] / size - site[axis]);
  }

  double square_distance(const Point &x) const { return dot(x - site, x - site); }
};

std::size_t cut_faces(const DualGraph &graph, std::span<const int> part_of)
{
  std::size_t count = 0;
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    for (const int neighbour : graph.of(cell))
      count += neighbour > cell && part_of[neighbour] != part_of[cell] ? 1 : 0;
  return count;
}

} // namespace

void round_parts(const DualGraph &graph, std::span<const Point> centres, double imbalance,
                 Partition &partition)
{
  assert(std::ssize(centres) == graph.n_cells() && centres.size() == partition.part_of_cell.size());
  std::vector<int> part_of = partition.part_of_cell;
  std::vector<Part> parts(partition.n_parts());
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    parts[part_of[cell]].add(centres[cell], 1);
  const double mean_size = double(graph.n_cells()) / partition.n_parts();

  std::vector<char> at_interface(graph.n_cells(), 1);
  for (int sweep = 0; sweep < lloyd_sweeps; ++sweep) {
    for (Part &part : parts)
      part.move_site(sweep == 0 ? 1 : over_relaxation);
    for (int cell = 0; cell < graph.n_cells(); ++cell) {
      if (at_interface[cell] == 0)
        continue;
      at_interface[cell] = 0;
      const int own = part_of[cell];
      double least = clear_gain * parts[own].square_distance(centres[cell]);
      for (const int neighbour : graph.of(cell)) {
        if (neighbour < 0 || part_of[neighbour] == own)
          continue;
        at_interface[cell] = 1;
        const Part &other = parts[part_of[neighbour]];
        if (const double distance = other.square_distance(centres[cell]);
            distance < least && other.size + 1 <= (1 + imbalance) * mean_size &&
            parts[own].size - 1 >= (1 - imbalance) * mean_size) {
          least = clear_gain * distance;
          part_of[cell] = part_of[neighbour];
        }
      }
      if (part_of[cell] == own)
        continue;
      parts[own].add(centres[cell], -1);
      parts[part_of[cell]].add(centres[cell], 1);
      for (const int neighbour : graph.of(cell))
        if (neighbour >= 0)
          at_interface[neighbour] = 1;
    }
  }
  if (cut_faces(graph, part_of) < cut_faces(graph, partition.part_of_cell))
    partition.part_of_cell = std::move(part_of);
}

} // namespace curlew::mesh
