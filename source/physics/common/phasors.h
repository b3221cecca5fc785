#pragma once

#include <curlew/fem/tensor.h>
#include <curlew/solvers/linear_solver.h>

#include <optional>
#include <span>
#include <vector>

/// What the linear systems of harmonic problems have in common, in any formulation.
namespace curlew::physics {

/// The real parts of some numbers if `part` is 0, and their imaginary parts if it is 1.
std::vector<double> parts_of(std::span<const linalg::Complex> numbers, int part);

/// Adds a tiny multiple of the identity to the lossy part of a magnetic law. A flux across
/// laminations loses nothing, and round-off must not turn that into a gain.
fem::SymmetricTensor with_margin_for_round_off(const fem::SymmetricTensor &lossy);

/// The size of a complex coefficient as BDDC sees it, which is the sum of its two parts.
bddc::Coefficient sum_of_parts(const bddc::Coefficient &real, const bddc::Coefficient &imaginary);

/// A linear solver that follows its matrix through the frequencies of a sweep. It keeps its
/// constraints for as long as the frequency is near the one for which they were chosen.
class SweptSolver {
public:
  /// Sets the solver up in the first call. Later calls update it for the subdomains that have
  /// `changed`, and do not read the last two arguments. Omega is in rad/s. The subdomains must
  /// outlive the solver. Collective.
  void follow(MPI_Comm comm, double omega, std::span<const bddc::Subdomain> subdomains,
              std::span<const int> changed, const solvers::LinearOptions &options,
              const solvers::RoundOff &round_off);

  /// Makes the next follow() choose the constraints anew.
  void renew_constraints() { omega_of_constraints = 0; }

  /// There is one after the first follow().
  solvers::LinearSolver &get() { return *solver; }
  const solvers::LinearSolver &get() const { return *solver; }

private:
  std::optional<solvers::LinearSolver> solver;
  double omega_of_constraints = 0; ///< the frequency for which they were chosen, in rad/s
};

} // namespace curlew::physics
