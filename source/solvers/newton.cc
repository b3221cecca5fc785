#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/newton.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::solvers {
namespace {

using results::Phase;

/// Far from the solution the line search limits the progress, and a rough direction serves as well
/// as an exact one.
constexpr double loosest_forcing = 1e-2;

/// By about this factor, a preconditioned residual may understate the error's energy norm.
constexpr double understatement = 2;

/// New constraints cannot be expected to bring the largest eigenvalue below this.
constexpr double usual_eigenvalue = 8;

/// Choosing new constraints takes about as long as this many iterations. That is done once the old
/// ones have wasted as many, which never costs more than twice the best choice in hindsight.
constexpr double cost_of_constraints = 20;

/// The size of a change with this energy, relative to the equation's scale.
double relative_size(double energy, double scale)
{
  if (energy == 0)
    return 0;
  return scale > 0 ? std::sqrt(std::abs(energy) / scale) : 1;
}

/// The linear tolerance after a relative correction of this size. The next one will be about its
/// square, and neither needs to be known to more than a tenth of the tolerance.
double forcing_after(double correction, double tolerance)
{
  return std::min(loosest_forcing, std::max(correction, 0.1 * tolerance / correction));
}

/// The same before a correction whose size is known from a defect. New tangents seldom gain more
/// than the loosest forcing, and the last correction needs even less.
double forcing_before(double correction, double tolerance)
{
  return std::clamp(0.1 * tolerance / correction, loosest_forcing, 0.1);
}

/// The error that a correction leaves, if the iteration goes on contracting as it just did. That
/// is trusted only where the quadratic model holds, and to a factor of ten at most.
double error_after(double correction, double previous, double length)
{
  if (std::abs(length - 1) > 0.25 || !(correction < previous / 2))
    return correction;
  const double rate = correction / previous;
  return correction * std::max(0.1, rate / (1 - rate));
}

} // namespace

Line NonlinearEquation::line(const fem::Field &u, const fem::Field &direction, double,
                             MPI_Comm comm)
{
  return {[this, &u, &direction, comm](double s) {
    fem::Field moved = u;
    linalg::add(moved.free, s, direction.free);
    return -linalg::dot(comm, residual(moved).load, direction.free);
  }};
}

NewtonEffort &NewtonEffort::operator+=(const NewtonEffort &more)
{
  iterations += more.iterations;
  linear_iterations += more.linear_iterations;
  coarse_unknowns += more.coarse_unknowns;
  factored_subdomains += more.factored_subdomains;
  return *this;
}

double NewtonEffort::per_solve(GlobalIndex sum) const
{
  return iterations == 0 ? 0 : static_cast<double>(sum) / static_cast<double>(iterations);
}

double search_line(const std::function<double(double s)> &slope, double slope_at_start)
{
  assert(slope_at_start < 0);
  constexpr int max_trials = 60; // enough to halve down to round-off
  double below = 0, s = 1;
  std::optional<double> above;
  for (int trial = 0; trial < max_trials; ++trial) {
    const double value = slope(s);
    if (std::abs(value) <= -0.1 * slope_at_start)
      return s;
    if (value < 0)
      below = s;
    else
      above = s;
    s = above ? (below + *above) / 2 : 2 * s;
  }
  return below;
}

Newton::Newton(const fem::Space &the_space, NonlinearEquation &the_equation,
               NewtonOptions newton_options, LinearOptions linear_options,
               results::Timings &the_timings)
    : space(the_space), equation(the_equation), options(std::move(newton_options)),
      solver_options(std::move(linear_options)), timings(the_timings)
{
  assert(options.tolerance > 0 && options.max_iterations > 0);
  solver_options.bddc.updatable = options.reuse;
}

void Newton::note_new_constraints()
{
  fresh_eigenvalue.reset();
  wasted_iterations = 0;
}

// The iterations grow with the root of the largest eigenvalue.
void Newton::count_waste(const linalg::Convergence &solve)
{
  fresh_eigenvalue = fresh_eigenvalue.value_or(solve.max_eigenvalue);
  if (const double due = std::max(usual_eigenvalue, *fresh_eigenvalue); solve.max_eigenvalue > due)
    wasted_iterations += solve.iterations * (1 - std::sqrt(due / solve.max_eigenvalue));
}

LinearSolver &Newton::solver_at(const fem::Field &u)
try {
  const std::vector<int> changed =
      timings.measure(Phase::assembly, [&] { return equation.linearise(u); });
  const auto scope = timings.measure(Phase::setup);
  const auto count = [&](const auto &list) {
    return parallel::sum<GlobalIndex>(space.comm(), std::ssize(list));
  };
  if (solver && options.reuse) {
    const GlobalIndex n_changed = count(changed);
    effort.factored_subdomains += n_changed;
    if (n_changed > 0) {
      const bool is_mild =
          equation.advice().keeps_constraints && wasted_iterations < cost_of_constraints;
      solver->update(changed, is_mild);
      if (is_mild)
        fresh_eigenvalue = fresh_eigenvalue.value_or(usual_eigenvalue);
      else
        note_new_constraints();
    }
  } else {
    note_new_constraints();
    effort.factored_subdomains += count(equation.jacobian());
    solver.emplace(space.comm(), equation.jacobian(), solver_options, equation.advice().round_off);
  }
  solver->set_remainder(equation.advice().remainder);
  report = solver->report();
  return *solver;
} catch (const BreakdownError &) {
  solver.reset();
  throw;
}

linalg::Convergence Newton::find_direction(const fem::Field &u, Residual &residual, double forcing,
                                           fem::Field &direction)
{
  OtherSolver *const other = options.other_solver.get();
  if (other != nullptr)
    timings.measure(Phase::assembly, [&] { equation.linearise(u); });
  else
    solver_at(u);
  const auto scope = timings.measure(Phase::solve);
  effort += {.iterations = 1,
             .coarse_unknowns = report && report->levels() > 1 ? report->coarse_size() : 0};
  linalg::Convergence result;
  const auto solve = [&](const bddc::SubdomainVectors &load, bddc::SubdomainVectors &x,
                         double tolerance) {
    const linalg::Stopping stopping{.tolerance = options.linear_tolerance.value_or(tolerance),
                                    .max_iterations = solver_options.max_iterations,
                                    .energy_norm = !options.linear_tolerance};
    effort.linear_iterations -= result.iterations; // only the last solve counts
    convergence = result = other != nullptr
                               ? other->solve(space, equation.jacobian(), load, x, stopping)
                               : solver->solve(load, x, stopping);
    effort.linear_iterations += result.iterations;
    count_waste(result);

    // Where round-off ended the solve, the next iteration refines its result.
    if (result.outcome != linalg::Outcome::converged &&
        result.outcome != linalg::Outcome::stagnated)
      throw ConvergenceError(explain(result, stopping.tolerance, equation.advice().round_off.cure));
  };
  equation.find_direction(residual, solve, forcing, direction.free);
  return result;
}

double Newton::follow_suggestion(fem::Field &u)
{
  const std::optional<fem::Field> change = std::exchange(suggestion, std::nullopt);
  if (!change || !equation.advice().takes_suggestions)
    return 0;
  const auto scope = timings.measure(Phase::assembly);
  if (equation.advice().trusts_suggestions) {
    const double scale = equation.line(u, *change, 0, space.comm()).scale;
    linalg::add(u.free, 1, change->free);
    return scale;
  }
  const double slope = -linalg::dot(space.comm(), equation.residual(u).load, change->free);
  if (!(slope < 0) || !std::isfinite(slope))
    return 0;
  const Line line = equation.line(u, *change, slope, space.comm());
  const double length = line.slope(1) <= 0 ? 1 : search_line(line.slope, slope);
  linalg::add(u.free, length, change->free);
  return length * length * line.scale;
}

Newton::Move Newton::move_along(fem::Field &u, const fem::Field &direction, double slope)
{
  const Line line = equation.line(u, direction, slope, space.comm());
  const double length = slope < 0 ? search_line(line.slope, slope) : 0;
  linalg::add(u.free, length, direction.free);
  if (line.on_step)
    line.on_step(length);
  return {length, line.scale, line.local_correction};
}

void Newton::solve(fem::Field &u, const std::function<void()> &pause)
{
  assert(std::ssize(u.free) == space.n_subdomains());
  const bool is_linear = equation.is_linear();
  double forcing = is_linear ? 1e-2 * options.tolerance : loosest_forcing;
  double first_scale = follow_suggestion(u), previous = 0, error = 0;
  for (int iteration = 0;; ++iteration) {
    if (pause)
      pause();
    Residual residual = timings.measure(Phase::assembly, [&] { return equation.residual(u); });
    if (residual.defect && iteration > 0) {
      error = std::hypot(error, relative_size(*residual.defect, residual.scale + first_scale));
      if (error <= options.tolerance)
        return;
      forcing = forcing_before(error, options.tolerance);
    }
    if (iteration == options.max_iterations)
      break;
    fem::Field direction = space.zero_field();
    const linalg::Convergence linear = find_direction(u, residual, forcing, direction);

    const auto scope = timings.measure(Phase::assembly);
    const double slope = -linalg::dot(space.comm(), residual.load, direction.free);
    if (!std::isfinite(slope + residual.scale))
      throw ConvergenceError("the field is too large for floating point.\nCheck the units.");
    if (slope == 0 && !residual.defect)
      return;
    // The first line gives a scale to a field that starts from zero.
    Move move;
    const bool has_scale = iteration > 0 || -slope < residual.scale + first_scale;
    if (residual.is_linear && has_scale && slope < 0)
      linalg::add(u.free, 1, direction.free);
    else
      move = move_along(u, direction, slope);

    if (iteration == 0)
      first_scale += move.scale;
    const double correction =
        std::max(relative_size(slope, residual.scale + first_scale), move.local_correction);
    if (is_linear)
      error = correction * std::max({linear.relative_residual, forcing, residual.round_off});
    else if (residual.is_linear && move.length == 1)
      error = correction * std::max(understatement * linear.relative_residual, residual.round_off);
    else
      error = error_after(correction, previous, move.length);
    if (log != nullptr)
      log->info("  Newton step {:>2}: correction {:.2e}, length {:.3g}, {} linear iterations",
                iteration + 1, correction, move.length, linear.iterations);
    if (error <= options.tolerance && !residual.defect)
      return;
    previous = correction;
    forcing = is_linear ? loosest_forcing : forcing_after(correction, options.tolerance);
  }
  throw ConvergenceError(fmt::format(
      "Newton's method has an error of {:.2g} after {} iterations, "
      "for a tolerance of {:g}.\nRaise Newton/Max iterations, or {}.",
      error, options.max_iterations, options.tolerance, equation.advice().nonlinearity));
}

} // namespace curlew::solvers
