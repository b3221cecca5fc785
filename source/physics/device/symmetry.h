#pragma once

#include "device.h"
#include "walls.h"

#include <optional>
#include <string>
#include <vector>

namespace curlew::physics::device {

/// What one source says about a plane that it meets.
struct Claim {
  /// Empty if the source meets the plane at a slant, which no symmetry allows.
  std::optional<Condition> condition;
  std::string reason; ///< such as "the current of coil crosses it"
  input::Location source;
};

/// What the sources say about the boundary. It is the same on all ranks.
struct Evidence {
  std::vector<std::vector<Claim>> claims; ///< by plane
  /// By plane: whether only materials with a given current lie on it. It may then be their surface,
  /// and not a plane of symmetry.
  std::vector<bool> is_surface_of_current;
  bool current_crosses_rest = false; ///< the faces that lie on no plane
  /// Whether a current that is driven leaves the mesh, through a wall or a periodic side.
  bool driven_current_leaves = false;
  /// The periodic sides through which one does, as indices into Periodicity::pairs.
  std::vector<int> crossed_pairs;
};

/// Times at which formulas show their direction: a few that are spread over the run, and the one
/// at which each component is largest at a point, since a pulse may lie between the others.
std::vector<double> telling_times(const input::VectorExpression &formulas, const Point &point,
                                  double end_time);

/// A plane of symmetry is flux parallel if a current crosses it, or if a remanence or the applied
/// field runs along it. It is flux normal if it is the other way round. The faces that the user
/// has made flux normal tell where a loop is not cut open. Collective.
Evidence gather_evidence(const mesh::Mesh &mesh, const Walls &walls, const Device &device,
                         const mesh::EntitySets &flux_normal, const solvers::TimeOptions &time);

} // namespace curlew::physics::device
