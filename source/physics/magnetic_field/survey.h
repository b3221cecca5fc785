#pragma once

#include "laws.h"

#include <curlew/fem/space.h>
#include <curlew/results/log.h>

#include <vector>

namespace curlew::physics::magnetic_field {

/// The scales of a material's cells, in SI units. All are zero if it has none.
struct Scales {
  bool has_eddy_currents = false;
  double volume = 0;
  double diameter = 0;          ///< of its bounding box
  double least_resistivity = 0; ///< of Laws::typical_resistivity()
  double highest_permeability = 0;
};

/// Gives the scales of each material. Collective.
std::vector<Scales> survey(const fem::Space &space, const Laws &laws);

/// The highest permeability times the largest diameter, in henries. That is about the greatest
/// inductance that one turn can have. Collective.
double inductance_scale(const fem::Space &space, const Laws &laws);

/// Warns of tetrahedra in a superconductor that are too flat for order 1. Collective.
void warn_of_stretched_cells(const fem::Space &space, const Laws &laws, results::Log &log);

} // namespace curlew::physics::magnetic_field
