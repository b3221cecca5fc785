#pragma once

#include <curlew/linalg/conjugate_gradients.h>

namespace curlew::linalg {

/// Saad's flexible GMRES from a zero start, for a system that need not be symmetric. The
/// preconditioner may be an iteration itself, and so differ from call to call. The tolerance is on
/// the 2-norm of the true residual, relative to the load's.
///
/// Each iteration keeps two more vectors, until it starts afresh after `restart` of them.
Convergence gmres(const System<BlockVector> &system, const Split<BlockVector> &load,
                  Split<BlockVector> &solution, const Stopping &stopping, int restart = 200);

} // namespace curlew::linalg
