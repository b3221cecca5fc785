#include "rhythm.h"

#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>
#include <deque>

// A skin loses a^2 sqrt(omega) under a wave of amplitude a. The mean square of a drive's second
// differences over a lag tau, divided by sqrt(tau), is therefore the loss in the octave of
// frequencies around 1 / tau. Unlike a Fourier transform, it needs no evenly spaced samples.

namespace curlew::physics::fitting {
namespace {

/// An octave with less than this share of the greatest one's loss may stay unresolved.
constexpr double notable_loss_share = 0.05;

/// For a sine, omega tau is the first of these where the loss rises through that share, and the
/// second where it is greatest.
constexpr double phase_at_notable = 0.83, phase_at_peak = 3;

/// The point at which the drive has its greatest magnitude. Ties go to the greatest coordinates, so
/// that the choice is the same on any number of ranks.
Point liveliest_point(MPI_Comm comm, const solvers::Drive &drive, double end)
{
  const input::TimeBounds bounds(drive.formula);
  std::array<double, 4> best{-1}; // a magnitude without its round-off, and the point
  for (const Point &point : drive.points) {
    const input::Interval value = bounds(point, {0, end}).value;
    const auto reach = static_cast<float>(std::fmin(std::max(-value.low, value.high), 1e30));
    best = std::max(best, {reach, point[0], point[1], point[2]});
  }
  for (double &entry : best)
    if (const double greatest = parallel::max(comm, entry); entry < greatest) {
      std::fill(&entry + 1, best.end(), -HUGE_VAL);
      entry = greatest;
    }
  return {best[1], best[2], best[3]};
}

class Signal {
public:
  Signal(const solvers::Drive &drive, const Point &place, const solvers::TimeOptions &time)
      : formula(drive.formula), point(place), end(time.end)
  {
    if (drive.is_permanent || time.initial_field == solvers::InitialField::applied)
      before = (*this)(0);
    place_samples();
  }

  /// A value that is not finite is left for the step that meets it to report.
  double operator()(double t) const
  {
    const double value = t < 0 ? before : formula(point, t);
    return std::isfinite(value) ? value : before;
  }

  double swing() const
  {
    double greatest = 0;
    for (const double t : times)
      greatest = std::max(greatest, std::abs((*this)(t)-before));
    return greatest;
  }

  bool moves() const { return swing() > 1e-10 * std::abs(before); }

  double greatest_change(double lag) const
  {
    double greatest = 0;
    for (const double t : times)
      greatest = std::max(greatest, std::abs((*this)(t) - (*this)(t - lag)));
    return greatest;
  }

  double loss_in_octave(double lag) const
  {
    std::vector<double> ends;
    for (const double t : times)
      for (const double shifted : {t, t + lag, t + 2 * lag})
        if (shifted <= end)
          ends.push_back(shifted);
    std::ranges::sort(ends);
    double integral = 0;
    for (std::size_t k = 1; k < ends.size(); ++k) {
      const double t = 0.5 * (ends[k - 1] + ends[k]);
      integral += (ends[k] - ends[k - 1]) *
                  std::pow((*this)(t)-2 * (*this)(t - lag) + (*this)(t - 2 * lag), 2);
    }
    return integral / std::sqrt(lag);
  }

private:
  /// Bounds on the formula lead the samples to a pulse, however short. Spans are cut off their
  /// middle, so that the samples do not fall in step with a periodic drive.
  void place_samples()
  {
    constexpr std::size_t least_samples = 64, most_samples = 600;
    const input::TimeBounds bounds(formula);
    times = {0, end};
    double seen = std::abs((*this)(end) - (*this)(0));
    for (std::deque<input::Interval> spans{{0, end}}; !spans.empty() && times.size() < most_samples;
         spans.pop_front()) {
      const input::Interval span = spans.front();
      if (span.width() < 1e-12 * end ||
          (times.size() >= least_samples && bounds(point, span).value.width() <= seen / 16))
        continue;
      const double cut = times.emplace_back(span.low + 0.414214 * span.width());
      seen = std::max(seen, std::abs((*this)(cut) - (*this)(0)));
      spans.insert(spans.end(), {{span.low, cut}, {cut, span.high}});
    }
  }

  const input::Expression &formula;
  Point point;
  double end, before = 0;
  std::vector<double> times;
};

} // namespace

std::optional<Rhythm> rhythm_of(MPI_Comm comm, const solvers::Drive &drive,
                                const solvers::TimeOptions &time)
{
  const input::Expression &formula = drive.formula;
  if (formula.is_zero())
    return {};
  const bool varies = formula.depends_on_position();
  const Signal signal(drive, varies ? liveliest_point(comm, drive, time.end) : Point{}, time);
  if (!signal.moves())
    return {};

  // Nothing that is shorter than a fixed step can be seen.
  const double shortest = time.adaptive ? 1e-9 * time.end : std::min(time.step, time.end);
  std::vector<double> losses;
  for (double lag = time.end; lag >= shortest; lag /= 2)
    losses.push_back(signal.loss_in_octave(lag));
  const auto peak = std::ranges::max_element(losses);
  const double notable = notable_loss_share * *peak;
  std::size_t last = losses.size() - 1;
  while (losses[last] < notable)
    --last;
  double octaves = static_cast<double>(last);
  if (last + 1 < losses.size() && losses[last + 1] > 0)
    octaves += std::log(losses[last] / notable) / std::log(losses[last] / losses[last + 1]);

  const double lag = time.end * std::exp2(-octaves), fastest = phase_at_notable / lag;
  return Rhythm{
      .fastest = fastest,
      .main = std::min(fastest, std::ldexp(phase_at_peak / time.end, int(peak - losses.begin()))),
      .ripple = signal.greatest_change(4 * lag) / 2,
      .swing = signal.swing()};
}

} // namespace curlew::physics::fitting
