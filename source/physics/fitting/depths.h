#pragma once

#include "exposure.h"

#include <curlew/mesh/layers.h>

namespace curlew::physics::fitting {

/// How deep the field enters a conductor, and what its cells there are like.
struct Penetration {
  int material = 0;
  mesh::SurfaceCells cells;
  bool is_front = false; ///< a superconductor's flux front, and not a skin
  bool is_tape = false;  ///< flat cells of a superconductor, which the flux enters from its edges

  /// The depths for the fastest drive that matters, and for the slowest. Both are infinite if
  /// nothing changes.
  double least = HUGE_VAL, greatest = HUGE_VAL;
};

/// Finds the penetration of each material with eddy currents. A harmonic problem gives its
/// frequencies. Collective.
std::vector<Penetration> find_penetrations(const device::Model &model,
                                           const mesh::EntitySets &exposed,
                                           std::span<const double> frequencies);

/// The number with two significant digits, so that round-off cannot reach a mesh or a choice.
double rounded(double number);

} // namespace curlew::physics::fitting
