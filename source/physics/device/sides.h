#pragma once

#include "symmetry.h"

#include <curlew/results/log.h>

namespace curlew::physics::device {

/// The faces of the outer boundary with B . n = 0, where A x n = 0 is imposed. On all others,
/// H x n = 0 holds. Faces that the user has not named get their condition from the sources, by
/// the rules in docs/models/boundaries.md, and the log says what each side got.
///
/// Collective. Throws InputError for a wrong name, and for an unnamed plane on which the sources
/// disagree.
mesh::EntitySets flux_parallel_faces(const mesh::Mesh &mesh, const Device &device,
                                     const solvers::TimeOptions &time, results::Log &log);

} // namespace curlew::physics::device
