#pragma once

#include <curlew/results/summary.h>

#include <optional>
#include <string>
#include <vector>

namespace curlew::driver {

/// Another way to solve the same case, whose results show the error of the usual way.
struct Variant {
  bool is_complement = false;     ///< by the formulation that errs to the other side
  bool reverses_far_wall = false; ///< with the other condition on a wall that stands for infinity
  bool opens_far_wall = false;    ///< on the mesh of Problem::open_far_wall()

  bool changes_far_wall() const { return reverses_far_wall || opens_far_wall; }
};

/// The solves at one order on one mesh. Their results are Summary::entries.
struct Trial {
  results::Json own;
  std::optional<results::Json> complement = {};

  /// The error that is left, as a share of the change since the trial before.
  double share_left = 0;

  int order = 1;
};

/// All that a run knows about its error.
struct Evidence {
  std::vector<Trial> trials; ///< from coarse to fine

  /// Two solves that differ in the far wall alone; none if there is no such wall.
  std::vector<results::Json> far_walls;
  bool has_opened_wall = false; ///< one of those has open space, and not the other condition

  bool keeps_own = false; ///< the results stay the last trial's own, whatever its complement says
};

/// The largest of the relative uncertainties, and the result that has it.
struct Doubt {
  double share = 0;
  std::string result; ///< such as "the force on pole"
};

struct Appraisal {
  results::Json entries; ///< the best results, with their uncertainties
  Doubt of_mesh;         ///< the part that a higher order or a finer mesh would lessen
  Doubt of_all;          ///< with the far wall's part
};

} // namespace curlew::driver
