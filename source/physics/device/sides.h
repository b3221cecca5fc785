#pragma once

#include "symmetry.h"

#include <curlew/results/log.h>

namespace curlew::physics::device {

/// The unnamed faces that are on no plane of symmetry.
struct FarWall {
  std::vector<Wall> faces;      ///< this rank's
  int n_planes = 0;             ///< of the whole boundary, in which Wall::plane counts
  bool carries_current = false; ///< a current returns along it, or may cross it
  bool is_a_guess = false; ///< it stands for empty space, and the other condition would do as well
};

struct SideConditions {
  /// The faces of the outer boundary with B . n = 0, where A x n = 0 is imposed. On all others,
  /// H x n = 0 holds. The caps and the axis of a section are among them.
  mesh::EntitySets flux_parallel;
  FarWall far_wall;

  /// For each mirror, 1 if it is flux parallel and -1 if it is flux normal.
  std::vector<int> mirror_signs;
};

/// Faces that the user has not named get their condition from the sources, by the rules in
/// docs/models/boundaries.md, and the log says what each side got. The far end of the exterior is a
/// far wall.
///
/// Collective. Throws InputError for a wrong name, and for an unnamed plane on which the sources
/// disagree.
SideConditions settle_sides(const mesh::Mesh &mesh, const Device &device,
                            const solvers::TimeOptions &time, results::Log &log);

} // namespace curlew::physics::device
