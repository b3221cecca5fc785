#pragma once

#include <curlew/fem/space.h>
#include <curlew/results/log.h>
#include <curlew/results/resources.h>
#include <curlew/solvers/linear_solver.h>

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace curlew::solvers {

struct Residual {
  bddc::SubdomainVectors load; ///< -R(u); additive
  double scale = 0;            ///< a positive energy of u, which corrections are measured against
  double round_off = 0; ///< the relative error that round-off leaves in a linear solve, if known

  /// An equation may replace a steep law by tangents that do not touch it at u. The load, the
  /// Jacobian and the line are then those of the tangents, and this estimates the energy of the
  /// error that the last tangents have left in u.
  std::optional<double> defect = {};

  /// Whether nothing but such a law is nonlinear, so that the full step is the best one.
  bool is_linear = false;
};

/// The energy along u + s direction.
struct Line {
  std::function<double(double s)> slope; ///< R(u + s direction) . direction; collective

  /// An energy of the direction; that of the first line is added to Residual::scale.
  double scale = 0;

  /// The relative size of the direction in a part of the domain, such as a small piece of iron,
  /// that matters more than its energy shows.
  double local_correction = 0;

  std::function<void(double s)> on_step = {}; ///< optional; is told the length that is taken
};

/// What only the equation knows about its solve, and the ways in which that can fail.
struct Advice {
  RoundOff round_off = {};
  std::string nonlinearity = "make the material's law less steep"; ///< a cure, after "..., or"

  /// Whether BDDC keeps its constraints for as long as they serve. That pays where most subdomains
  /// never change.
  bool keeps_constraints = false;

  /// Whether line() holds for any direction, and not only for those of find_direction().
  bool takes_suggestions = true;

  /// What the Jacobian has beside its symmetric subdomains. The equation's find_direction() must
  /// then make the residual that of a convex energy along the direction.
  Remainder remainder = {};

  /// Whether a suggestion can do no harm, and so is followed without a search.
  bool trusts_suggestions = false;
};

/// Solves with the Jacobian, to a tolerance on the error's energy norm.
using JacobianSolve = std::function<void(const bddc::SubdomainVectors &load,
                                         bddc::SubdomainVectors &solution, double tolerance)>;

/// R(u) = 0, where R is the gradient of a convex energy, or nearly so. The Jacobian is symmetric
/// and may be singular if R is orthogonal to its kernel. All functions are collective.
class NonlinearEquation {
public:
  virtual ~NonlinearEquation() = default;

  /// For a linear equation, one accurate solve takes the place of several rough ones.
  virtual bool is_linear() const = 0;

  virtual Advice advice() const { return {}; }

  virtual Residual residual(const fem::Field &u) = 0;

  /// Brings jacobian() up to date, and returns the subdomains whose matrices changed.
  virtual std::vector<int> linearise(const fem::Field &u) = 0;

  /// Returns the same objects, with the same patterns, each time.
  virtual std::span<const bddc::Subdomain> jacobian() const = 0;

  /// Finds Newton's direction. By default that is one solve, to the tolerance `forcing`. An
  /// equation with a few further unknowns eliminates them here, and adds their change to the
  /// residual. Its last solve counts as the one for the field.
  virtual void find_direction(Residual &residual, const JacobianSolve &solve, double forcing,
                              bddc::SubdomainVectors &direction)
  {
    solve(residual.load, direction, forcing);
  }

  /// The energy along a direction from u. By default each slope costs a residual. The arguments
  /// must outlive the line.
  virtual Line line(const fem::Field &u, const fem::Field &direction, double slope_at_start,
                    MPI_Comm comm);
};

/// Stands in for the LinearSolver, so that a benchmark can put a rival into the same loop.
class OtherSolver {
public:
  virtual ~OtherSolver() = default;

  /// As LinearSolver::solve(), with a matrix that may be new each time. Collective.
  virtual linalg::Convergence solve(const fem::Space &space,
                                    std::span<const bddc::Subdomain> jacobian,
                                    const bddc::SubdomainVectors &load,
                                    bddc::SubdomainVectors &solution,
                                    const linalg::Stopping &stopping) = 0;
};

/// Sums over Newton iterations, each of which is one linear solve. They are the same on all ranks.
struct NewtonEffort {
  GlobalIndex iterations = 0;
  GlobalIndex linear_iterations = 0;
  GlobalIndex coarse_unknowns = 0;
  GlobalIndex factored_subdomains = 0; ///< whose matrices the solver was given anew

  NewtonEffort &operator+=(const NewtonEffort &more);
  double per_solve(GlobalIndex sum) const;
};

/// The length s at which a convex function's slope has fallen to a tenth of its negative value at
/// s = 0. Tries s = 1 first.
double search_line(const std::function<double(double s)> &slope, double slope_at_start);

/// Newton's method, with a search for the least energy along each direction.
///
/// It measures a correction d by its energy norm, (d^T A d)^(1/2) for the Jacobian A, relative to
/// the root of the equation's scale. That ratio has no unit, and a limit as the mesh is refined.
/// All functions are collective.
class Newton {
public:
  /// The references must outlive the method.
  Newton(const fem::Space &space, NonlinearEquation &equation, NewtonOptions options,
         LinearOptions solver_options, results::Timings &timings);

  /// From now on, each iteration writes a line. The log must outlive the method.
  void report_to(results::Log &the_log) { log = &the_log; }

  /// Improves the free unknowns of u until it solves the equation. Throws ConvergenceError if it
  /// does not. Calls `pause` before each iteration, which may throw to give up.
  void solve(fem::Field &u, const std::function<void()> &pause = {});

  /// The next solve() first searches along this change of the free unknowns, which costs no linear
  /// solve. It goes only as far as the energy falls, unless the equation trusts it.
  void suggest(fem::Field change) { suggestion = std::move(change); }

  /// The solver for the Jacobian at u, which serves further loads until the next call of either.
  LinearSolver &solver_at(const fem::Field &u);

  /// Frees the solver's memory. The next solve builds another.
  void release_solver() { solver.reset(); }

  /// The work since the last call, including that of solves which failed.
  NewtonEffort take_effort() { return std::exchange(effort, {}); }

  /// Both are empty before the first solve. The direct method never has a report.
  const std::optional<linalg::Convergence> &last_linear_solve() const { return convergence; }
  const std::optional<bddc::Report> &last_report() const { return report; }

private:
  linalg::Convergence find_direction(const fem::Field &u, Residual &residual, double forcing,
                                     fem::Field &direction);

  /// Returns the scale of the change that it made, as in Line::scale.
  double follow_suggestion(fem::Field &u);

  /// How far u has gone along a direction. The other two members are those of the Line.
  struct Move {
    double length = 1, scale = 0, local_correction = 0;
  };

  /// Moves u to the least energy along the direction.
  Move move_along(fem::Field &u, const fem::Field &direction, double slope);

  void note_new_constraints();
  void count_waste(const linalg::Convergence &solve);

  const fem::Space &space;
  NonlinearEquation &equation;
  NewtonOptions options;
  LinearOptions solver_options;
  results::Timings &timings;
  results::Log *log = nullptr;
  std::optional<LinearSolver> solver;
  std::optional<fem::Field> suggestion;

  /// The largest eigenvalue that new constraints would give. It is that of the first solve with the
  /// present ones, if that had the matrix for which they were chosen.
  std::optional<double> fresh_eigenvalue;
  double wasted_iterations = 0; ///< what new constraints would have saved since then

  NewtonEffort effort;
  std::optional<linalg::Convergence> convergence;
  std::optional<bddc::Report> report;
};

} // namespace curlew::solvers
