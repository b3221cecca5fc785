#pragma once

#include <curlew/mesh/partition.h>

namespace curlew::mesh {

/// Applies Lloyd's method, which hands cells to a neighbouring part whose centroid is nearer,
/// within `imbalance` of the mean size. This turns bricks into rounder shapes, with a tenth less
/// surface on tetrahedra. The partition stays as it is if its interface would grow, as on flat or
/// structured cells.
void round_parts(const DualGraph &graph, std::span<const Point> centres, double imbalance,
                 Partition &partition);

} // namespace curlew::mesh
