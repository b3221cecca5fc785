#pragma once

#include <curlew/solvers/drives.h>
#include <curlew/solvers/options.h>

#include <optional>

namespace curlew::physics::fitting {

/// How fast and how far a drive moves, in terms of the sine waves that act on a conductor alike.
struct Rhythm {
  double fastest = 0; ///< the highest angular frequency that has a notable share in the loss
  double main = 0;    ///< the one that has the greatest share
  double ripple = 0;  ///< the amplitude of the changes that are as fast as `fastest`
  double swing = 0;   ///< the greatest distance from the value before t = 0
};

/// The rhythm at the point where the drive is strongest. It is empty if the drive never changes.
/// Collective.
std::optional<Rhythm> rhythm_of(MPI_Comm comm, const solvers::Drive &drive,
                                const solvers::TimeOptions &time);

} // namespace curlew::physics::fitting
