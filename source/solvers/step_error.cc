#include "step_error.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>

// The error of a step of backward Euler is size^2 / 2 times the second derivative, and that of BDF2
// is size^3 / 3 times the third for equal steps. Divided differences over the last steps give those
// derivatives. They are taken of the induced part, since an applied field has no error and would
// make the measure depend on the amount of air.

namespace curlew::solvers {
namespace {

/// (later - earlier) / span, in the free unknowns.
fem::Field divided_difference(const fem::Field &later, const fem::Field &earlier, double span)
{
  fem::Field result{later.free, linalg::zeros_like(later.fixed)};
  linalg::add(result.free, -1, earlier.free);
  linalg::scale(result.free, 1 / span);
  return result;
}

/// The step's error is this factor times its change of the rate, at order 1, or of the curvature.
double error_factor(const TimeState &state, const StepControl::Step &step)
{
  // After a much longer step, the rate is taken to have changed at a kink and not all along. A
  // short ramp that ends a long rest would otherwise pass in one step.
  if (step.order == 1)
    return step.size * step.size / (step.size + std::min(state.rate_span, 3 * step.size));
  const double two_steps = step.size + state.last_step;
  return step.size * step.size * two_steps / (two_steps + state.step_before_last);
}

std::vector<Trend::Current> follow_currents(std::span<const double> values, const TimeState &state,
                                            double size)
{
  std::vector<Trend::Current> currents = state.trend.currents;
  currents.resize(values.size());
  for (std::size_t c = 0; c < values.size(); ++c) {
    const Trend::Current before = currents[c];
    const double rate = (values[c] - before.value) / size;
    currents[c] = {.value = values[c],
                   .rate = rate,
                   .curvature = (rate - before.rate) / (size + state.last_step),
                   .peak = std::max(before.peak, std::abs(values[c]))};
  }
  return currents;
}

/// The largest change of a current's rate, at order 1, or of its curvature, relative to its peak.
double change_of_currents(const Trend &now, const Trend &before, int order)
{
  // A current below this share of the field may be the solver's error.
  constexpr double negligible = 1e-2;
  double largest = 0;
  for (std::size_t c = 0; c < std::min(now.currents.size(), before.currents.size()); ++c) {
    const Trend::Current &is = now.currents[c], &was = before.currents[c];
    if (const double change = order == 1 ? is.rate - was.rate : is.curvature - was.curvature;
        change != 0)
      largest =
          std::max(largest, std::abs(change) / std::max(is.peak, negligible * now.peak_induced));
  }
  return largest;
}

} // namespace

Trend trend_after(const TimeEquation &equation, const TimeState &state,
                  const StepControl::Step &step, const fem::Field &solution,
                  const fem::Field &prediction)
{
  const Trend &before = state.trend;
  Trend trend{.rate = divided_difference(solution, prediction, step.size),
              .peak_induced = before.peak_induced,
              .drive_level = 1};
  if (state.scheme.order == 2) {
    trend.curvature = divided_difference(trend.rate, before.rate, step.size + state.last_step);
    trend.currents = follow_currents(equation.free_currents(), state, step.size);
  }
  return trend;
}

std::optional<double> estimate_error(TimeEquation &equation, const Drives &drives,
                                     const TimeState &state, const StepControl::Step &step,
                                     const fem::Field &solution, Trend &trend, bool has_companion)
{
  const Trend &before = state.trend;
  fem::Field induced = equation.induced(solution);
  if (state.induced_at_start)
    linalg::add(induced.free, -1, state.induced_at_start->free);
  // Without a good conductor, no more than this share of the solution is induced.
  constexpr double noise = 1e-6;
  const double solution_norm = equation.norm(solution);
  trend.peak_induced =
      std::max({trend.peak_induced, equation.norm(induced), noise * solution_norm});

  // The peak so far is no scale in the tail before a pulse, where it grows by many powers of ten.
  constexpr double onset = 1e-2; // of the drives' amplitudes
  trend.drive_level = before.drive_level < onset
                          ? std::max(before.drive_level, drives.change(0, step.end_time))
                          : before.drive_level;
  if (state.rate_span == 0 || step.jumping != nullptr)
    return std::nullopt;

  const double field_change =
      equation.norm(step.order == 2 && trend.curvature && before.curvature
                        ? divided_difference(*trend.curvature, *before.curvature, 1)
                        : divided_difference(trend.rate, before.rate, 1));
  // The currents of t = 0 are not known.
  const double current_change =
      state.steps > step.order ? change_of_currents(trend, before, step.order) : 0;
  double change =
      std::max(field_change == 0 ? 0 : field_change / trend.peak_induced, current_change) *
      std::min(1.0, trend.drive_level / onset);
  // A field that was there from the start is the scale of what a companion does to it.
  if (has_companion && state.induced_at_start && solution_norm > 0)
    change = std::max(
        {change, field_change / std::max(solution_norm, trend.peak_induced), current_change});
  return error_factor(state, step) * change;
}

} // namespace curlew::solvers
