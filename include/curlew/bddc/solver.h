#pragma once

#include <curlew/bddc/options.h>
#include <curlew/bddc/subdomain.h>
#include <curlew/linalg/convergence.h>

#include <mpi.h>

#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace curlew::bddc {

/// What the set-up chose and built. It is the same on all ranks.
struct Report {
  Objects objects = Objects::geometric;
  Scaling scaling = Scaling::deluxe;
  bool perturbation = false;
  std::optional<double> adaptive_threshold; ///< empty if no eigenproblem was called for

  GlobalIndex interface_size = 0;
  GlobalIndex adaptive_constraints = 0;  ///< on the first level
  std::vector<GlobalIndex> coarse_sizes; ///< unknowns of the second level, the third, ...

  int levels() const { return 1 + static_cast<int>(coarse_sizes.size()); }
  GlobalIndex coarse_size() const { return coarse_sizes.front(); }
};

/// This rank's effort since the solver was made, for benchmarks.
struct Effort {
  double coarse_seconds = 0;      ///< setting up and applying the coarse levels
  double setup_flops = 0;         ///< in the first level's dense factorisations
  double bytes_per_iteration = 0; ///< of the first level's dense matrices
  GlobalIndex factored_subdomains = 0;
};

/// A matrix to solve with, in place of the one that the subdomains' matrices sum to. The functions
/// are collective, and add to a result that has the right shape.
struct Operator {
  /// product += A x, from an assembled x to an additive product. A is symmetric, and may be
  /// singular if the load is orthogonal to its kernel.
  std::function<void(const SubdomainVectors &x, SubdomainVectors &product)> add_product;

  /// Optional. correction += C residual, from an additive residual to an assembled correction: a
  /// further term of the preconditioner, which must be linear, symmetric and semidefinite.
  std::function<void(const SubdomainVectors &residual, SubdomainVectors &correction)>
      add_correction{};

  /// The product with the imaginary part of a complex matrix. `add_product` has the real part.
  std::function<void(const SubdomainVectors &x, SubdomainVectors &product)> add_imaginary_product{};

  /// product = A x, with both parts.
  void multiply(const ComplexVectors &x, ComplexVectors &product) const;
};

/// The sum of the subdomains' matrices. The subdomains must outlive it.
Operator sum_of(std::span<const Subdomain> subdomains);

/// Conjugate gradients with a BDDC preconditioner, for edge element discretisations of
/// curl(alpha curl u) + beta u = f and nodal ones of -div(alpha grad u) + beta u = f, or the first
/// in a joint space of both (see Role). A rank may hold any number of subdomains, or none. If any
/// is complex, so is the preconditioner, and the iteration is the unconjugated one.
///
/// All functions are collective, and errors are thrown on all ranks: BreakdownError if a
/// factorisation fails, InputError if the subdomains are malformed.
class Solver {
public:
  /// Sets up the preconditioner. The subdomains must outlive the solver.
  Solver(MPI_Comm comm, std::span<const Subdomain> subdomains, const Options &options = {});
  Solver(Solver &&) noexcept;
  Solver &operator=(Solver &&) noexcept;
  ~Solver();

  /// Follows a change of matrix values and cell coefficients in the subdomains at these places of
  /// the span. If Options::updatable, keeps the orderings and every factor that is still valid.
  /// After it has broken down, only another update makes the solver usable again.
  void update(std::span<const int> changed);

  /// The same after a mild change, such as a factor of a few in the frequency. Under unperturbed
  /// deluxe scaling it keeps the constraints, and so works on the changed subdomains alone.
  void update_factors(std::span<const int> changed);

  /// Solves for an additive load, from a zero start. The solution is assembled.
  linalg::Convergence solve(const SubdomainVectors &load, SubdomainVectors &solution,
                            const linalg::Stopping &stopping = {});

  /// The same for another matrix, which the subdomains' matrices only precondition. If the
  /// tolerance is out of reach, as when a part of the load lies in the kernel, the outcome is
  /// `stagnated` and the solution is the iterate with the least residual.
  linalg::Convergence solve(const Operator &matrix, const SubdomainVectors &load,
                            SubdomainVectors &solution, const linalg::Stopping &stopping = {});

  /// Applies the preconditioner once, for use in another Krylov method. Both are assembled.
  void precondition(const SubdomainVectors &residual, SubdomainVectors &correction);

  /// The same three for complex vectors, which a complex matrix needs.
  linalg::Convergence solve(const ComplexVectors &load, ComplexVectors &solution,
                            const linalg::Stopping &stopping = {});
  linalg::Convergence solve(const Operator &matrix, const ComplexVectors &load,
                            ComplexVectors &solution, const linalg::Stopping &stopping = {});
  void precondition(const ComplexVectors &residual, ComplexVectors &correction);

  const Report &report() const;
  Effort effort() const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation;
};

} // namespace curlew::bddc
