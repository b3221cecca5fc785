#include "bisection.h"

#include <curlew/mesh/buckets.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {
namespace {

/// Returns the labels, with zero in the place of those of small or thin bodies.
std::vector<int> thick_bodies(const DualGraph &graph, std::span<const int> labels, int n_parts,
                              double most_faces)
{
  std::vector<double> cells(std::ranges::max(labels) + 1), faces(cells.size());
  for (int cell = 0; cell < graph.n_cells(); ++cell) {
    ++cells[labels[cell]];
    for (const int neighbour : graph.of(cell))
      faces[labels[cell]] += neighbour >= 0 && labels[neighbour] != labels[cell] ? 1 : 0;
  }
  std::vector<int> kept(labels.begin(), labels.end());
  for (int &label : kept)
    if (2 * cells[label] * n_parts < graph.n_cells() || faces[label] > most_faces * cells[label])
      label = 0;
  return kept;
}

/// Partitions the cells of one label, which must ascend.
Partition partition_body(const DualGraph &graph, std::span<const Point> centres,
                         std::span<const int> labels, std::span<const int> cells, int n_parts)
{
  std::vector<int> place(graph.n_cells());
  for (int k = 0; k < std::ssize(cells); ++k)
    place[cells[k]] = k;
  DualGraph own{graph.faces_per_cell, {}};
  std::vector<Point> own_centres;
  for (const int cell : cells) {
    own_centres.push_back(centres[cell]);
    for (const int other : graph.of(cell))
      own.neighbours.push_back(other >= 0 && labels[other] == labels[cell] ? place[other] : -1);
  }
  return partition_by_coordinates(own, own_centres, n_parts);
}

/// Places the parts by where they lie and not by their body, so that each rank gets its share of
/// the costly ones.
void place_by_centroids(std::span<const Point> centres, int n_parts, Partition &partition)
{
  const Buckets<int> members = indices_by_key(n_parts, partition.part_of_cell);
  std::vector<Point> centroids(n_parts);
  for (int part = 0; part < n_parts; ++part)
    for (const int cell : members[part])
      centroids[part] += 1.0 / static_cast<double>(members[part].size()) * centres[cell];
  const Partition arrangement =
      bisect_coordinates({1, std::vector<int>(n_parts, -1)}, centroids, n_parts);
  for (int &part : partition.part_of_cell)
    part = arrangement.part_of_cell[part];
  partition.places = arrangement.places;
}

} // namespace

Partition partition_along_bodies(const DualGraph &graph, std::span<const Point> centres,
                                 int n_parts, std::span<const int> labels, double most_faces,
                                 std::array<double, 2> enlargements)
{
  assert(std::ssize(labels) == graph.n_cells());
  const std::vector<int> kept = thick_bodies(graph, labels, n_parts, most_faces);
  const auto [least, greatest] = std::ranges::minmax(kept);
  const auto parts_for = [&](int label, std::size_t n_cells) {
    const double share = 1.0 * n_parts * static_cast<double>(n_cells) / graph.n_cells();
    return std::max(1, static_cast<int>(std::lround(share / enlargements[label == 0 ? 0 : 1])));
  };
  if (least == greatest || n_parts == 1)
    return partition_by_coordinates(graph, centres, parts_for(least, kept.size()));

  const Buckets<int> bodies = indices_by_key(greatest + 1, kept);
  Partition whole{std::vector<int>(graph.n_cells()), {}};
  int n_made = 0;
  for (int body = 0; body <= greatest; ++body) {
    const std::span<const int> cells = bodies[body];
    if (cells.empty())
      continue;
    const Partition own =
        partition_body(graph, centres, kept, cells, parts_for(body, cells.size()));
    for (std::size_t k = 0; k < cells.size(); ++k)
      whole.part_of_cell[cells[k]] = n_made + own.part_of_cell[k];
    n_made += own.n_parts();
  }
  place_by_centroids(centres, n_made, whole);
  return whole;
}

} // namespace curlew::mesh
