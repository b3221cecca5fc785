#pragma once

#include "netlist.h"

#include <functional>
#include <span>

/// What follows from the way in which the elements are joined.
namespace curlew::physics::circuits {

/// Throws InputError for a floating part, a loop of voltage sources, or a current source whose
/// current has no way back.
void check_topology(const Netlist &netlist);

/// At rest, a loop without resistance has no definite current. If no source feeds it, that current
/// is zero, and the result marks one element of the loop to be left open. Otherwise this throws
/// InputError, as it does for a current source that charges a capacitor for ever.
///
/// `resistances` are by coil, and `sources` by element. A capacitor or an inductor that
/// `holds_initial_values` acts as a source.
std::vector<bool> open_idle_loops(const Netlist &netlist, std::span<const double> resistances,
                                  std::span<const double> sources, bool holds_initial_values);

/// By element: whether it is a voltage source that a flux integrates, or a current source that a
/// charge does. See solvers::EulerStep::drive().
std::vector<bool> integrated_sources(const Netlist &netlist);

/// A coil that lies in series with another, its `leader`, and so has `sense` times its current.
struct Follower {
  int coil = 0, leader = 0;
  double sense = 1;
};

/// All but the first of each series of `eligible` coils. One solve of the field serves a series.
std::vector<Follower> followers_in_series(const Netlist &netlist,
                                          const std::function<bool(int coil)> &is_eligible);

/// On entry, a leader has the induced voltage of its whole series. Moves to each follower the part
/// that `induced` gives for it.
template <typename ByCoil>
void split_among(std::span<const Follower> followers,
                 const std::function<Complex(int coil)> &induced, ByCoil &voltages)
{
  for (const auto &[coil, leader, sense] : followers) {
    const Complex own = induced(coil);
    voltages[coil] += own;
    voltages[leader] -= sense * own;
  }
}

} // namespace curlew::physics::circuits
