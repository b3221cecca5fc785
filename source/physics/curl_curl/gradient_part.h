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
  /// Where beta is zero or faint. The two lists have an entry for each cell.
  struct Survey {
    std::vector<bool> is_zero, is_faint; ///< the second includes the first
    double least_beta = 0;  ///< among the faint cells where it is not zero; infinite without any
    double least_ratio = 0; ///< the least beta L^2 / alpha, for the diameter L of the mesh
  };

  /// Returns null if the solve for u needs no help. The arguments must outlive the result. Throws
  /// InputError for a source that has a divergence where beta is zero.
  static std::unique_ptr<GradientPart> where_needed(const fem::Space &space, const Problem &problem,
                                                    const driver::Context &context);

  GradientPart(const fem::Space &space, const Problem &problem, const Survey &survey,
               const driver::Context &context);

  /// The load (f, v), less the part that the gradient part of u balances.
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
  coils::Flow remainder;            ///< what is left of the source in those cells
  std::vector<int> cells_with_beta; ///< the faint cells where beta is not zero

  /// The source drives the part -grad p of u, for this potential p.
  std::optional<coils::Potential> driven;
};

} // namespace curlew::physics::curl_curl
