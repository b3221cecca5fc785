#pragma once

#include <curlew/driver/case.h>
#include <curlew/driver/evidence.h>
#include <curlew/driver/timeless.h>
#include <curlew/fem/transfer.h>

namespace curlew::driver {

/// Gathers evidence of a run's error by further solves, which write no files, and adds the
/// uncertainty to the results. All functions are collective.
class Inquiry {
public:
  /// The references must outlive the inquiry.
  Inquiry(const Case &the_case, const Context &the_context)
      : to_solve(the_case), context(the_context)
  {
  }

  /// Solves with the complementary formulation, at the order of the settings. The first call also
  /// tries the other far wall.
  void solve_variants(const mesh::Mesh &mesh);

  /// Completes the present trial with the run's own results, and appraises all the evidence.
  Appraisal add(const results::Summary &own, double share_left);

  /// Reopens the last trial, because its own solve is about to be repeated. The results of its
  /// complement are kept. Returns its Trial::share_left.
  double take_back();

  /// Says that the next solves are on another mesh.
  void leave_mesh() { start.reset(); }

  /// From now on the complement only gives the uncertainty, and does not improve the results.
  void keep_own_results() { evidence.keeps_own = true; }

  /// Replaces the results by the appraisal's, and logs them.
  void report(const Appraisal &appraisal, Results &results) const;

private:
  /// The results are empty if the problem has no such variant. Throws if the solve fails.
  std::optional<results::Json> solve(Variant variant, const mesh::Mesh &mesh);

  /// As solve(), but a failure is only logged, and leaves the results empty.
  std::optional<results::Json> try_to_solve(Variant variant, const mesh::Mesh &mesh);

  void try_far_wall(const mesh::Mesh &mesh);

  const Case &to_solve;
  const Context &context;
  Evidence evidence;
  std::optional<results::Json> complement;
  std::optional<fem::Elevation> start; ///< the complement's start at the next order
  bool has_tried_far_wall = false;
};

} // namespace curlew::driver
