#pragma once

#include <curlew/input/time_bounds.h>

#include <mpi.h>

#include <span>
#include <vector>

namespace curlew::solvers {

/// A formula in time that moves the solution: a component of a boundary value, say, or of a source.
struct Drive {
  input::Expression formula;
  std::vector<Point> points = {}; ///< where this rank evaluates it, if it varies in space
  bool is_imposed = false;        ///< whether the solution jumps with it
  bool is_permanent = false;      ///< whether it was there before t = 0, as a magnet was
};

/// The drives of a run, as time steps see them. A step knows a drive only at its two ends, so no
/// estimate of its error can notice a pulse in between. This class finds such pulses from bounds on
/// the formulas.
///
/// A drive's *amplitude* is how far it moves from its value at t = 0 in the whole run, rounded down
/// to a power of two. All functions are collective, and no answer depends on the number of ranks.
class Drives {
public:
  /// A step *resolves* the drives if each stays within `tolerance` amplitudes of its chord.
  Drives(MPI_Comm comm, std::vector<Drive> drives, double end_time, double tolerance);

  struct Reach {
    double time = 0;
    const Drive *jumping = nullptr; ///< the drive that jumps just beyond that time, or null
  };

  /// How far a step can go from one time towards another, earlier or later, and still resolve the
  /// drives. A change within `instant` seconds is a jump.
  Reach reach(double from, double to, double instant) const;

  /// A drive that has a large feature, such as a pulse, between two times or around the second. It
  /// is null if there is none.
  const Drive *skipped(double from, double to) const;

  /// A drive has a *moving* jump if the time of the jump varies from point to point. No step is
  /// short enough to make the change of such a drive small, so change() can leave it out.
  enum class Moving { counted, left_out };

  /// How far the drives are at one time from their values at another, in amplitudes.
  double change(double from, double to, Moving moving = Moving::counted) const;

  /// How far the drives are from their chords in the middle of a step, in tolerances.
  double bend(double from, double to) const;

  /// Whether a step continues the one before, which began at `earlier`, without a notable jump or
  /// kink of any drive.
  bool are_smooth(double earlier, double from, double to) const;

  /// Whether some drive varies on the scale of the period around this time, however slightly.
  bool have_ripple(double time, double period) const;

  /// Whether each drive has the opposite value half a period after each of these times.
  bool are_antisymmetric(std::span<const double> times, double half_period) const;

  /// A drive whose value at the second time differs from that at the first, or null.
  const Drive *not_returning(double from, double to) const;

  /// The drives that are switched on at t = 0, and are not negligible then. Not collective.
  std::vector<const Drive *> switched_on_at_start() const;

private:
  struct Signal {
    Drive drive;
    input::TimeBounds bounds;
    double at_start = 0;  ///< its largest magnitude at t = 0
    double amplitude = 0; ///< zero if it is constant, but for round-off

    double round_off() const { return 1e-10 * (at_start + amplitude); }
  };

  /// The line or band that a signal should stay near, between two times.
  enum class Guide { chord, range_of_ends, first_value };

  /// Sets the signal's amplitude and its magnitude at t = 0.
  void measure(Signal &signal) const;

  /// Whether the signal leaves the guide by more than this fraction of its amplitude, on this rank.
  bool strays(const Signal &signal, Guide guide, input::Interval time, double fraction) const;

  /// The drive of the first signal for which the test holds on some rank, or null.
  template <typename Test>
  const Drive *first_that(const Test &test) const;

  MPI_Comm comm;
  std::vector<Signal> signals;
  double end_time, tolerance;
};

} // namespace curlew::solvers
