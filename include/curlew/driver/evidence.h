#pragma once

#include <curlew/results/summary.h>

#include <optional>
#include <string>
#include <vector>

namespace curlew::driver {

/// Another way to solve the same case, whose results show the error of the usual way.
struct Variant {
  /// Whether it uses the complementary formulation, whose error has the opposite sign.
  bool is_complement = false;

  /// Whether a wall that stands for infinity gets the other one of flux parallel and flux normal.
  bool reverses_far_wall = false;

  /// Whether it is solved on the mesh from Problem::open_far_wall().
  bool opens_far_wall = false;

  bool changes_far_wall() const { return reverses_far_wall || opens_far_wall; }
};

/// The solves at one order on one mesh: the run's own, and that of the complementary formulation if
/// there is one. Their results have the form of Summary::entries.
struct Trial {
  results::Json own;
  std::optional<results::Json> complement = {};

  /// The error that is expected to remain, as a share of the change since the previous trial.
  double share_left = 0;

  int order = 1;
};

/// All that a run knows about its error.
struct Evidence {
  std::vector<Trial> trials; ///< from coarse to fine

  /// The results of two solves that differ only in the far wall. There are none without such a
  /// wall.
  std::vector<results::Json> far_walls;

  /// Whether one of those two has open space in place of the wall, and not the other condition.
  bool has_opened_wall = false;

  /// Whether the results are the last trial's own. Otherwise its complement may improve them.
  bool keeps_own = false;
};

/// The largest of the relative uncertainties, and the result that has it.
struct Doubt {
  double share = 0;
  std::string result; ///< such as "the force on pole"
};

/// What a problem concludes from the evidence.
struct Appraisal {
  results::Json entries; ///< the best results, with their uncertainties
  Doubt mesh_doubt;      ///< the part that a higher order or a finer mesh would lessen
  Doubt total_doubt;     ///< the whole, which includes the far wall's part
};

} // namespace curlew::driver
