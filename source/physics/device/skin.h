#pragma once

#include "model.h"

#include <curlew/results/log.h>

#include <span>

namespace curlew::physics::device {

/// Warns of each conductor whose cells, where it meets an insulator, are on average thicker than
/// the order times the skin depth at one of the frequencies. It does so only if the user
/// or Adaptation has ruled out layers. Collective.
void warn_of_thick_cells(const Model &model, const fem::Space &space,
                         std::span<const double> frequencies, results::Log &log);

} // namespace curlew::physics::device
