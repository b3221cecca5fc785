#pragma once

#include "kernel.h"
#include "problem.h"

#include <curlew/driver/simulation.h>
#include <curlew/fem/system.h>

#include <memory>

namespace curlew::physics::curl_curl {

/// The part of u that has no curl, where beta is too faint for the solve for u to find it.
///
/// That part obeys div(beta u) = div f alone, and grows like 1 / beta. So it is found by nodal
/// solves, and the solve for the rest gets a load without divergence. Where beta is zero the source
/// must have none either; what the mesh gives it is left out, and u is made free of divergence.
/// All functions are collective.
class GradientPart {
public:
  /// Each member has an entry for each cell.
  struct Survey {
    std::vector<bool> is_zero, is_faint; ///< the second includes the first
    double least_beta = 0;               ///< of the faint ones that are not zero; or infinite
    double least_ratio = 0;              ///< beta L^2 / alpha, for the diameter L of the mesh
  };

  /// Empty if the solve for u needs no help. The arguments must outlive the result. Throws
  /// InputError for a source that has a divergence where beta is zero.
  static std::unique_ptr<GradientPart> where_needed(const fem::Space &space, const Problem &problem,
                                                    const driver::Context &context);

  GradientPart(const fem::Space &space, const Problem &problem, const Survey &survey,
               const driver::Context &context);

  /// (f, v), less what the gradient part takes up.
  fem::CellLoad remaining_load() const;

  /// Completes the solution for that load. Warns if the gradient part swamps the rest, and throws
  /// ConvergenceError if its round-off does.
  void add_to(fem::Field &u);

private:
  void remove_divergence(const Survey &survey, const solvers::LinearOptions &solver);
  void split_off_gradient(const Survey &survey, const solvers::LinearOptions &solver);
  void warn_of_quadrature(double rest);

  const fem::Space &edges;
  const Problem &problem;
  results::Log &log;
  coils::Conductivity weight;       ///< beta, with a floor; empty if it is zero in all faint cells
  std::optional<Kernel> kernel;     ///< of the faint cells
  coils::Flow remainder;            ///< of the source, in those cells
  std::vector<int> cells_with_beta; ///< those of them where it is not zero
  std::optional<coils::Potential> driven; ///< the source drives minus its gradient
};

} // namespace curlew::physics::curl_curl
