#pragma once

#include "discretisation.h"

#include <curlew/results/log.h>

#include <span>

namespace curlew::physics::vector_potential {

/// Warns of each conductor whose cells, where it meets an insulator, are on average thicker than
/// the order times the skin depth at one of the frequencies. It does so only if the user
/// or Adaptation has ruled out layers. Collective.
void warn_of_thick_cells(const Discretisation &on, std::span<const double> frequencies,
                         results::Log &log);

} // namespace curlew::physics::vector_potential
