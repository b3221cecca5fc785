#pragma once

#include <curlew/bddc/solver.h>
#include <curlew/solvers/floor.h>
#include <curlew/solvers/options.h>
#include <curlew/solvers/remainder.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace curlew::solvers {

class DirectSolver;
class NearField;

/// What only the caller knows about round-off in its problem.
struct RoundOff {
  /// A beta up to this is as good as none: the load has no part in the gradients that lie in such
  /// cells, and the caller needs none of the solution's.
  double negligible_beta = 0;

  /// What the user can change if round-off prevails: a sentence that names keys of the problem.
  std::string cure{};
};

/// The solver that the settings choose: BDDC, or a factorisation of the whole matrix. As with
/// bddc::Solver, all functions are collective, and the subdomains must outlive it.
///
/// With edge elements beta may be zero or tiny, in any cells. Only the preconditioner then gets a
/// Floor, and the matrix stays as it is. If that is singular, the load must be orthogonal to its
/// kernel to about a hundredth of the tolerance, and the solution's part in the kernel is
/// arbitrary, but not large.
class LinearSolver {
public:
  /// Throws BreakdownError if a factorisation fails. Set settings.bddc.updatable for update().
  LinearSolver(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains,
               const LinearOptions &settings, RoundOff round_off = {});
  LinearSolver(LinearSolver &&) noexcept;
  LinearSolver &operator=(LinearSolver &&) noexcept;
  ~LinearSolver();

  /// Follows new values in the subdomains at these places of the span. After a mild change BDDC
  /// keeps its constraints.
  void update(std::span<const int> changed, bool is_mild = false);

  /// From now on the matrix has this further term, unless it is empty. GMRES then iterates around
  /// the solver of the subdomains' own matrix, and every tolerance is on the 2-norm.
  void set_remainder(Remainder term) { remainder = std::move(term); }

  /// Solves for an additive load, from a zero start. The solution is assembled.
  linalg::Convergence solve(const bddc::SubdomainVectors &load, bddc::SubdomainVectors &solution,
                            const linalg::Stopping &stopping);

  /// The same in complex vectors, which complex subdomains need.
  linalg::Convergence solve(const bddc::ComplexVectors &load, bddc::ComplexVectors &solution,
                            const linalg::Stopping &stopping);

  /// The same from the given solution, unless that is empty on all ranks, is worse than a zero
  /// start, or meets the tolerance already. In those cases it starts from zero. The tolerance is on
  /// the 2-norm, and still relative to the load.
  linalg::Convergence improve(const bddc::ComplexVectors &load, bddc::ComplexVectors &solution,
                              const linalg::Stopping &stopping);

  /// Both are empty for the direct method.
  std::optional<bddc::Report> report() const;
  std::optional<bddc::Effort> effort() const;

  /// What was chosen and built, as lines for the log.
  std::string describe() const;

  /// Each cell's number of its region within its subdomain; empty for the direct method.
  std::vector<int> regions() const;

private:
  void build();
  void multiply(const bddc::ComplexVectors &x, bddc::ComplexVectors &product) const;
  linalg::Convergence solve_symmetric(const bddc::ComplexVectors &load,
                                      bddc::ComplexVectors &solution,
                                      const linalg::Stopping &stopping);
  linalg::Convergence solve_unsymmetric(bddc::ComplexVectors load, bddc::ComplexVectors &solution,
                                        const linalg::Stopping &stopping);
  linalg::Convergence solve_once(const bddc::ComplexVectors &load, bddc::ComplexVectors &solution,
                                 linalg::Stopping stopping);

  MPI_Comm communicator;
  std::span<const bddc::Subdomain> parts;
  LinearOptions options;
  std::string cure;
  Remainder remainder;
  std::size_t n_sketches_tried = 0;
  Floor floor;
  std::optional<bddc::Solver> iterative;
  std::unique_ptr<DirectSolver> direct;
  std::unique_ptr<NearField> near_field; ///< made once GMRES has proved slow without it
};

/// Throws InputError if the settings name a factorisation that is not installed.
void check_factorization(const LinearOptions &settings);

/// Whether the tolerance was met, or round-off stopped the residual within ten times of it.
bool is_acceptable(const linalg::Convergence &convergence, double tolerance);

/// Why an iteration ended short of the tolerance, and what to change. See RoundOff for `cure`.
std::string explain(const linalg::Convergence &convergence, double tolerance,
                    std::string_view cure = {});

} // namespace curlew::solvers
