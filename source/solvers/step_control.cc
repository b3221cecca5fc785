#include <curlew/solvers/step_control.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace curlew::solvers {
namespace {

/// Times that differ by less than this fraction of a step are the same.
constexpr double slack = 1e-6;

/// An adaptive step of order 2 changes no drive by more amplitudes than this, so that the history
/// shows a ramp even if nothing is induced. The steps of order 1 that start it get the second
/// bound.
constexpr double largest_change = 0.25, largest_starting_change = 0.02;

/// The ratios of a step to the last one between which it may be of order 2. BDF2 is unstable above
/// 1 + sqrt(2), and a much longer step would hide a kink from it.
constexpr double least_ratio = 0.19, greatest_ratio = 2.4;

/// The fraction of the longest possible step that is proposed.
constexpr double safety = 0.8;

/// No estimate of the error guards the first step, so it changes no drive by more amplitudes.
constexpr double largest_first_change = 0.1;

/// A new size costs new factors, so a proposal stays while the ideal size is within these ratios.
constexpr double least_kept_ratio = 0.85, greatest_kept_ratio = 1.3;

/// The fraction of a run's length that round-off still lets its times tell apart.
constexpr double relative_instant = 2.5e-14;

double largest_size(const TimeOptions &time)
{
  if (!time.adaptive)
    return time.step;
  return time.max_step.value_or(std::max(time.step, time.end / 25));
}

/// The wanted size, or the floor if that is more. It is empty if the step is at the floor already.
std::optional<double> shrunk(double size, double wanted, double floor)
{
  if (size <= floor * (1 + slack))
    return std::nullopt;
  return std::max(wanted, floor);
}

} // namespace

StepControl::StepControl(const TimeOptions &time)
    : options(time), instant(relative_instant * time.end), largest(largest_size(time)),
      smallest(std::min(largest, time.min_step.value_or(time.adaptive ? 4 * instant : time.step)))
{
  assert(options.end > 0 && options.step > 0);
  smallest = std::max(smallest, std::min(4 * instant, largest));
}

// A step of order 2 follows a parabola, and so may leave the chord further.
double StepControl::chord_tolerance(const TimeOptions &options)
{
  return options.order * options.tolerance;
}

double StepControl::first_size(double saved) const
{
  return allowed_size(options.adaptive && saved > 0 ? saved : options.step);
}

double StepControl::allowed_size(double size) const
{
  return std::clamp(size, smallest, largest);
}

bool StepControl::has_ended(double time) const
{
  // A multiple of a fixed step may miss the end by round-off, and a step may stop before a jump.
  const double size = options.adaptive ? smallest : options.step;
  return time >= options.end - std::max(slack * std::min(size, options.end), 2 * instant);
}

StepControl::Step StepControl::plain_step(double time, double proposal) const
{
  double target = options.end;
  if (!options.adaptive) {
    const double multiple = (std::floor(time / options.step + slack) + 1) * options.step;
    if (!has_ended(multiple))
      target = multiple;
  }
  const double left = target - time;
  if (left <= proposal * (1 + slack))
    return {target, left >= proposal * (1 - slack) ? proposal : left};
  const double size = left < 2 * proposal * (1 - slack) ? left / 2 : proposal; // leaves no sliver
  return {time + size, size};
}

StepControl::Step StepControl::resolving_step(double time, double proposal,
                                              const Drives &drives) const
{
  Step step = options.adaptive ? adaptive_step(time, proposal, drives) : plain_step(time, proposal);
  if (!options.adaptive || (step.is_cut && step.size <= 2 * smallest))
    step.skipped = drives.skipped(time, step.end_time);
  return step;
}

StepControl::Step StepControl::next(double time, double proposal, const Drives &drives,
                                    const Past &past) const
{
  Step step = resolving_step(time, proposal, drives);
  if (options.order == 1)
    return step;
  for (bool is_fresh = past.last_size == 0;;) {
    is_fresh = is_fresh || step.jumping != nullptr || step.size < least_ratio * past.last_size ||
               step.size > greatest_ratio * past.last_size ||
               !drives.are_smooth(past.earlier_time, time, step.end_time);
    step.is_fresh = is_fresh;
    step.order = is_fresh || past.smooth_steps < starting_steps ? 1 : 2;
    if (!options.adaptive || step.jumping != nullptr || step.size <= 2 * smallest ||
        drives.change(time, step.end_time, Drives::Moving::left_out) <=
            (step.order == 2 ? largest_change : largest_starting_change))
      return step;
    step = resolving_step(time, step.size / 2, drives);
    step.is_cut = true;
  }
}

// A ripple may be too small beside a ramp for the drives' tolerance, and still make all of the
// loss.
double StepControl::within_ripple(double time, double proposal, const Drives &drives) const
{
  if (!options.period)
    return proposal;
  const int steps_per_period = options.order == 2 ? 60 : 25;
  const double longest = std::max(smallest, *options.period / steps_per_period);
  if (proposal <= longest)
    return proposal;
  if (drives.have_ripple(time, *options.period))
    return longest;
  while (proposal > longest && drives.have_ripple(time + proposal, *options.period))
    proposal /= 2;
  return std::max(proposal, longest);
}

StepControl::Step StepControl::adaptive_step(double time, double proposal,
                                             const Drives &drives) const
{
  const double allowed = within_ripple(time, proposal, drives);
  const Step proposed = plain_step(time, allowed);
  const Drives::Reach reach = drives.reach(time, proposed.end_time, instant);
  double size = reach.time - time;
  const bool is_at_jump = reach.jumping != nullptr && size < smallest;
  if (is_at_jump)
    size = size_across_jump(time, reach.time + instant, drives);
  else if (time == 0)
    while (size > smallest && drives.change(0, size) > largest_first_change)
      size /= 2;

  size = std::max(size, smallest);
  Step step = time + size < proposed.end_time - instant ? Step{time + size, size} : proposed;
  step.is_cut = is_at_jump || reach.time < proposed.end_time || step.size < proposed.size ||
                allowed < proposal;
  step.jumping = is_at_jump ? reach.jumping : nullptr;
  return step;
}

// The response to a jump has every time scale. Its steps start well below those of the drives on
// either side.
double StepControl::size_across_jump(double time, double jump_time, const Drives &drives) const
{
  double calm = largest;
  const double earlier = time - largest, later = jump_time + largest;
  for (const auto &[from, to] : {std::pair(time, earlier), std::pair(jump_time, later)})
    if (const double limit = std::clamp(to, 0.0, options.end); from < options.end)
      if (const double reached = drives.reach(from, limit, instant).time; reached != limit)
        calm = std::min(calm, std::abs(reached - from));
  return std::max(1e-6 * calm, jump_time - time + instant);
}

double StepControl::ideal_size(double size, double error, int order) const
{
  const double room = options.tolerance / std::max(error, 1e-6 * options.tolerance);
  return safety * size * (order == 2 ? std::cbrt(room) : std::sqrt(room));
}

// The rate has a kink whenever a flux front enters a cell, which a shorter step hardly mends.
// Repeating each step above the tolerance takes half as many Newton iterations again, and mostly
// leaves the Joule loss within 0.1%. So a step is repeated only if it should have been half as
// long.
bool StepControl::is_too_large(double error) const
{
  return error > 4 * options.tolerance;
}

std::optional<double> StepControl::after_error(double size, double error, int order) const
{
  assert(is_too_large(error));
  return shrunk(size, std::max(ideal_size(size, error, order), size / 5), smallest);
}

std::optional<double> StepControl::after_failure(double size, double finest) const
{
  const double floor = options.min_step ? 0 : std::min({finest, options.step, largest}) / 1024;
  return shrunk(size, size / 4, std::max(floor, smallest));
}

double StepControl::strain(double time, const Step &step, const Drives &drives) const
{
  if (!options.adaptive || step.order == 1)
    return 0;
  const double strain_by_change =
      drives.change(time, step.end_time, Drives::Moving::left_out) / largest_change;
  return std::max(strain_by_change, std::sqrt(drives.bend(time, step.end_time)));
}

double StepControl::after_success(double proposal, double size, std::optional<double> error,
                                  int order, double strain) const
{
  if (!options.adaptive)
    return std::min(2 * proposal, largest);
  if (!error)
    return proposal;
  double ideal = ideal_size(size, *error, order);
  if (strain > 0)
    ideal = std::min(ideal, safety * size / strain);
  if (ideal > least_kept_ratio * proposal && ideal < greatest_kept_ratio * proposal)
    return proposal;
  return allowed_size(std::min(ideal, 2 * proposal));
}

} // namespace curlew::solvers
