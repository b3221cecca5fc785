#pragma once

#include <curlew/mesh/topology.h>

namespace curlew::mesh {

/// A node of a recursive bisection, as a part of [0, 1) that each cut halves.
struct Place {
  double position = 0, width = 1;

  Place half(int which) const { return {position + which * width / 2, width / 2}; }

  /// Where a node of another bisection lies once that one's root is put here.
  Place nested(const Place &inner) const
  {
    return {position + width * inner.position, width * inner.width};
  }
};

/// A division of cells into parts. No part is empty, and they are numbered by ascending position.
struct Partition {
  std::vector<int> part_of_cell;
  std::vector<Place> places;

  int n_parts() const { return static_cast<int>(places.size()); }
};

using Partitioner = Partition(const DualGraph &graph, std::span<const Point> centres, int n_parts);

/// METIS's k-way partition. There may be fewer parts than asked for.
Partition partition_by_metis(const DualGraph &graph, std::span<const Point> centres, int n_parts);

/// Recursive coordinate bisection, with the parts rounded and their interfaces smoothed. It is many
/// times faster than METIS, at the price of a looser balance.
Partition partition_by_coordinates(const DualGraph &graph, std::span<const Point> centres,
                                   int n_parts);

/// As partition_by_coordinates(), but no part straddles the surface of a *body*, which is made of
/// the cells with one label above zero. A body counts as label zero if it fills less than half a
/// part, or if its inner surface has more than `most_faces` faces per cell. The parts of label zero
/// get enlargements[0] times as many cells, and those of the bodies enlargements[1] times.
/// `n_parts` is the number of parts without these enlargements.
Partition partition_along_bodies(const DualGraph &graph, std::span<const Point> centres,
                                 int n_parts, std::span<const int> labels, double most_faces,
                                 std::array<double, 2> enlargements = {1, 1});

} // namespace curlew::mesh
