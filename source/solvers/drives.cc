#include <curlew/parallel/collectives.h>
#include <curlew/solvers/drives.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

namespace curlew::solvers {
namespace {

using input::Interval;
using input::Variable;

/// Keeps one of the points that the formula cannot tell apart.
void merge_points(Drive &drive)
{
  bool is_uniform = true;
  for (const Variable axis : {Variable::x, Variable::y, Variable::z})
    if (drive.formula.depends_on(axis))
      is_uniform = false;
    else
      for (Point &point : drive.points)
        point[static_cast<int>(axis)] = 0;
  if (is_uniform)
    drive.points = {Point{}};
  std::ranges::sort(drive.points);
  drive.points.erase(std::unique(drive.points.begin(), drive.points.end()), drive.points.end());
  drive.points.shrink_to_fit();
}

/// The least power of two that is not below a finite number; zero for zero.
double power_of_two_above(double number)
{
  return number > 0 ? std::exp2(std::ceil(std::log2(number))) : 0;
}

struct TimedValue {
  double time = 0, value = 0;
};

/// The values between two parallel lines, which pass through `at_start` at the time `start`.
struct Corridor {
  double start = 0;
  Interval at_start;
  double slope = 0;

  /// How far a value at such a time can lie outside.
  double excess(Interval time, Interval value) const
  {
    const double early = slope * (time.low - start), late = slope * (time.high - start);
    return std::max(value.high - at_start.high - std::min(early, late),
                    at_start.low + std::max(early, late) - value.low);
  }

  /// A value that is not finite is left for the step that meets it to report.
  double excess(TimedValue at) const
  {
    return std::isfinite(at.value) ? excess({at.time, at.time}, {at.value, at.value}) : 0;
  }
};

/// A span of time that is yet to be searched.
struct Piece {
  TimedValue first, last;
  double bound = 0; ///< an upper bound on the excess within the span

  /// High bounds come first, and among similar ones the shortest piece: a train of pulses is thus
  /// followed down to one of them.
  bool operator<(const Piece &other) const
  {
    return std::pair(std::logb(bound), first.time - last.time) <
           std::pair(std::logb(other.bound), other.first.time - other.last.time);
  }
};

/// Finds by branch and bound how far a formula leaves a corridor at one point.
struct ExcessSearch {
  const input::Expression &formula;
  const input::TimeBounds &bounds;
  const Point &point;
  Corridor corridor;

  /// A function whose slope varies by w leaves its chord by at most w / 4 times the chord's length.
  Piece piece(TimedValue first, TimedValue last) const
  {
    const Interval time{first.time, last.time};
    const input::Enclosure within = bounds(point, time);
    const double by_rate = std::max(corridor.excess(first), corridor.excess(last)) +
                           within.rate.width() * time.width() / 4;
    return {first, last, std::fmin(by_rate, corridor.excess(time, within.value))};
  }

  /// The largest excess, to a factor of two. Those up to `negligible` may be missed, and one above
  /// `enough` ends the search.
  double largest(TimedValue first, TimedValue last, double negligible, double enough) const
  {
    constexpr int max_splits = 1000;   // 60 isolate a pulse; only loose bounds need more
    constexpr double split = 0.414214; // halves would meet a periodic drive at its zeros
    const double shortest = 1e-15 * (last.time - first.time);

    double found = std::max({0.0, corridor.excess(first), corridor.excess(last)});
    std::priority_queue<Piece> open;
    const auto matters = [&](const Piece &part) {
      return part.bound > negligible && part.bound > power_of_two_above(found);
    };
    const auto consider = [&](TimedValue from, TimedValue to) {
      if (const Piece part = piece(from, to); matters(part))
        open.push(part);
    };
    consider(first, last);
    for (int splits = 0; !open.empty() && found <= enough && splits < max_splits;) {
      const Piece part = open.top();
      open.pop();
      const double time = std::lerp(part.first.time, part.last.time, split);
      const bool is_undefined = !std::isfinite(part.first.value) && !std::isfinite(part.last.value);
      if (!matters(part) || is_undefined ||
          std::min(time - part.first.time, part.last.time - time) <= shortest)
        continue;
      ++splits;
      const TimedValue inner{time, formula(point, time)};
      found = std::max(found, corridor.excess(inner));
      consider(part.first, inner);
      consider(inner, part.last);
    }
    return found;
  }
};

/// A step may end on the foot of a feature, whose time scale is `width`. If the step is far longer,
/// that slight value could outweigh the whole feature in an integral. This returns an earlier end
/// for such a step, so that shorter steps approach the feature.
double before_foot(double from, double to, double width)
{
  const double length = std::abs(to - from);
  return length > 256 * width ? std::lerp(to, from, std::sqrt(width / length)) : to;
}

} // namespace

Drives::Drives(MPI_Comm the_comm, std::vector<Drive> drives, double the_end_time,
               double the_tolerance)
    : comm(the_comm), end_time(the_end_time), tolerance(the_tolerance)
{
  assert(end_time > 0 && tolerance > 0);
  for (Drive &drive : drives) {
    if (drive.formula.is_zero())
      continue;
    merge_points(drive);
    const input::TimeBounds bounds(drive.formula);
    signals.push_back({std::move(drive), bounds});
    measure(signals.back());
  }
}

void Drives::measure(Signal &signal) const
{
  const input::Expression &formula = signal.drive.formula;
  double ceiling = 0, at_start = 0;
  for (const Point &point : signal.drive.points) {
    const TimedValue first{0, formula(point, 0)}, last{end_time, formula(point, end_time)};
    const double origin = std::isfinite(first.value) ? first.value : 0;
    const ExcessSearch search{formula, signal.bounds, point, {.at_start = {origin, origin}}};
    const double excess = search.largest(first, last, ceiling, std::numeric_limits<double>::max());
    ceiling = std::max(ceiling, power_of_two_above(excess));
    at_start = std::max(at_start, std::abs(origin));
  }
  ceiling = parallel::max(comm, ceiling);
  signal.at_start = parallel::max(comm, at_start);
  signal.amplitude = ceiling > 1e-10 * signal.at_start ? ceiling / 2 : 0;
}

bool Drives::strays(const Signal &signal, Guide guide, Interval time, double fraction) const
{
  const input::Expression &formula = signal.drive.formula;
  const double allowed = fraction * signal.amplitude;
  return std::ranges::any_of(signal.drive.points, [&](const Point &point) {
    const TimedValue first{time.low, formula(point, time.low)};
    const TimedValue last{time.high, formula(point, time.high)};
    if (!std::isfinite(last.value - first.value))
      return false;
    Corridor corridor{time.low, {first.value, first.value}};
    if (guide == Guide::chord)
      corridor.slope = (last.value - first.value) / time.width();
    else if (guide == Guide::range_of_ends)
      corridor.at_start = {std::min(first.value, last.value), std::max(first.value, last.value)};
    const ExcessSearch search{formula, signal.bounds, point, corridor};
    return search.largest(first, last, allowed, allowed) > allowed;
  });
}

template <typename Test>
const Drive *Drives::first_that(const Test &test) const
{
  for (const Signal &signal : signals)
    if (signal.amplitude > 0 && parallel::any(comm, test(signal)))
      return &signal.drive;
  return nullptr;
}

Drives::Reach Drives::reach(double from, double to, double instant) const
{
  assert(instant > 0);
  const auto between = [](double a, double b) { return Interval{std::min(a, b), std::max(a, b)}; };
  // Finding a moving jump at every point would take dozens of steps for each. It is enough that a
  // step's end shows it to the estimate of the error.
  const auto is_resolved = [&](double time) {
    return time == from || first_that([&](const Signal &signal) {
                             const bool moves = signal.bounds.has_moving_jump();
                             return strays(signal, moves ? Guide::range_of_ends : Guide::chord,
                                           between(from, time), tolerance);
                           }) == nullptr;
  };
  if (is_resolved(to))
    return {to};

  // Bisection, until the drives hardly change between a time that is reached and one that is not.
  for (double reached = from, beyond = to;;) {
    const double middle = std::midpoint(reached, beyond);
    (is_resolved(middle) ? reached : beyond) = middle;
    const Drive *changing = first_that([&](const Signal &signal) {
      return strays(signal, Guide::first_value, between(reached, beyond), tolerance / 2);
    });
    if (changing == nullptr)
      return {before_foot(from, reached, std::abs(beyond - reached))};
    if (std::abs(beyond - reached) <= instant)
      return {reached, changing};
  }
}

const Drive *Drives::skipped(double from, double to) const
{
  assert(from < to);
  constexpr double large = 0.25; // a sine passes with eight steps per period
  const Interval around{std::midpoint(from, to), std::min(end_time, to + (to - from) / 2)};
  return first_that([&](const Signal &signal) {
    return strays(signal, Guide::range_of_ends, {from, to}, large) ||
           strays(signal, Guide::range_of_ends, around, large);
  });
}

std::vector<const Drive *> Drives::switched_on_at_start() const
{
  std::vector<const Drive *> drives;
  for (const Signal &signal : signals)
    if (!signal.drive.is_permanent && signal.at_start > 1e-2 * signal.amplitude)
      drives.push_back(&signal.drive);
  return drives;
}

} // namespace curlew::solvers
