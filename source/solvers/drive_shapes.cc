#include <curlew/parallel/collectives.h>
#include <curlew/solvers/drives.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <numeric>

// The members of Drives that judge the shape of a drive from samples. std::fmax passes over a value
// that is not a number, which is left for the step that meets it to report.

namespace curlew::solvers {

double Drives::change(double from, double to, Moving moving) const
{
  double largest = 0;
  for (const Signal &signal : signals) {
    if (signal.amplitude == 0 || (moving == Moving::left_out && signal.bounds.has_moving_jump()))
      continue;
    const input::Expression &formula = signal.drive.formula;
    for (const Point &point : signal.drive.points)
      largest = std::fmax(largest,
                          std::abs(formula(point, to) - formula(point, from)) / signal.amplitude);
  }
  return parallel::max(comm, largest);
}

double Drives::bend(double from, double to) const
{
  double largest = 0;
  for (const Signal &signal : signals) {
    if (signal.amplitude == 0 || signal.bounds.has_moving_jump())
      continue;
    const input::Expression &formula = signal.drive.formula;
    for (const Point &point : signal.drive.points) {
      const double chord = std::midpoint(formula(point, from), formula(point, to));
      const double gap = formula(point, std::midpoint(from, to)) - chord;
      largest = std::fmax(largest, std::abs(gap) / signal.amplitude);
    }
  }
  return parallel::max(comm, largest) / tolerance;
}

// In the middle of the step, the parabola through the three times is much nearer to a smooth drive
// than the step's chord is. After a kink it is further away. Samples at the scale of the steps,
// unlike bounds on the slope, let a finely tabulated curve pass for the smooth one that it is.
bool Drives::are_smooth(double earlier, double from, double to) const
{
  assert(earlier < from && from < to);
  // This share of a step's change corresponds to a kink that alters the slope by a sixth.
  constexpr double slight = 0.02;
  const double size = to - from, long_ago = std::max(0.0, earlier - 8 * size);
  return std::ranges::all_of(signals, [&](const Signal &signal) {
    if (signal.amplitude == 0)
      return true;
    std::array<double, 3> largest{};
    auto &[off_parabola, off_chord, slope] = largest;
    for (const Point &point : signal.drive.points) {
      const auto at = [&](double time) { return signal.drive.formula(point, time); };
      const double first = at(from), last = at(to);
      const double rate = (last - first) / size;
      const double last_rate = (first - at(earlier)) / (from - earlier);
      const double gap = at(std::midpoint(from, to)) - std::midpoint(first, last);
      const double sag = (rate - last_rate) / (to - earlier) * size * size / 4;
      off_parabola = std::fmax(off_parabola, std::abs(gap + sag));
      off_chord = std::fmax(off_chord, std::abs(gap));
      // At a crest the slope vanishes, so that of some steps ago serves as the scale.
      for (const double one : {rate, last_rate, (first - at(long_ago)) / (from - long_ago)})
        slope = std::fmax(slope, std::abs(one));
    }
    parallel::reduce<double>(comm, largest, MPI_MAX);
    return off_parabola <= off_chord / 2 + slight * slope * size + signal.round_off();
  });
}

// Samples a fifth of a period apart have fourth differences as large as their second ones if there
// is a ripple, however small it is. Those of a slow ramp are far smaller.
bool Drives::have_ripple(double time, double period) const
{
  constexpr int n_samples = 9;
  const double spacing = 0.19 * period, width = (n_samples - 1) * spacing;
  if (width >= end_time)
    return true;
  const double start = std::clamp(time - width / 2, 0.0, end_time - width);
  const auto ripples_at = [&](const Signal &signal, const Point &point) {
    std::array<double, n_samples> differences{};
    for (int k = 0; k < n_samples; ++k)
      differences[k] = signal.drive.formula(point, start + k * spacing);
    std::array<double, 5> largest{}; // by the order of the difference
    for (int order = 1; order <= 4; ++order)
      for (int k = 0; k + order < n_samples; ++k) {
        differences[k] = differences[k + 1] - differences[k];
        largest[order] = std::fmax(largest[order], std::abs(differences[k]));
      }
    return largest[4] > largest[2] / 4 + signal.round_off();
  };
  return parallel::any(comm, std::ranges::any_of(signals, [&](const Signal &signal) {
                         return std::ranges::any_of(signal.drive.points, [&](const Point &point) {
                           return ripples_at(signal, point);
                         });
                       }));
}

bool Drives::are_antisymmetric(std::span<const double> times, double half_period) const
{
  constexpr double allowed = 5e-3; // of the peak; a period may be typed with four digits
  return std::ranges::all_of(signals, [&](const Signal &signal) {
    std::array<double, 2> largest{};
    auto &[sum, peak] = largest;
    for (const Point &point : signal.drive.points)
      for (const double time : times) {
        const double now = signal.drive.formula(point, time);
        const double later = signal.drive.formula(point, time + half_period);
        sum = std::fmax(sum, std::abs(now + later));
        peak = std::fmax(peak, std::abs(now));
      }
    parallel::reduce<double>(comm, largest, MPI_MAX);
    return sum <= allowed * peak;
  });
}

const Drive *Drives::not_returning(double from, double to) const
{
  constexpr double allowed = 0.02; // of the drive's swing in between
  constexpr int n_samples = 61;
  for (const Signal &signal : signals) {
    std::array<double, 2> largest{};
    auto &[gap, swing] = largest;
    for (const Point &point : signal.drive.points) {
      const auto at = [&](double time) { return signal.drive.formula(point, time); };
      // A drive may jump at these very times, and round-off then decides on which side they lie.
      const double shift = 1e-6 * (to - from), first = at(from + shift);
      gap = std::fmax(gap, std::min(std::abs(at(to + shift) - first),
                                    std::abs(at(to - shift) - at(std::max(0.0, from - shift)))));
      for (int k = 1; k < n_samples; ++k)
        swing = std::fmax(swing, std::abs(at(from + (to - from) * k / n_samples) - first));
    }
    parallel::reduce<double>(comm, largest, MPI_MAX);
    if (gap > allowed * swing + signal.round_off())
      return &signal.drive;
  }
  return nullptr;
}

} // namespace curlew::solvers
