#pragma once

#include "sparse_lu.h"

#include <span>

namespace curlew::physics::circuits {

/// A matrix, by rows.
using Couplings = std::vector<std::vector<std::complex<double>>>;

/// The field as a circuit sees it, in any formulation. Each coil is a *port*. Further ports follow,
/// which stay open: see coils::Winding::exchanges.
///
/// A port has one *drive*, which is whatever the formulation puts into its load: a current, or a
/// voltage. If the drives change by u, then
///
///     I = currents + current_slopes u,    V = voltages + voltage_slopes u.
///
/// A voltage includes the drop in the winding and in its key Resistance. A port whose current or
/// voltage is known beforehand needs no more than a 1 on the diagonal of those slopes.
struct Ports {
  explicit Ports(std::size_t n) : currents(n), voltages(n), current_slopes(n), voltage_slopes(n) {}

  int size() const { return static_cast<int>(currents.size()); }

  /// Makes the currents and the voltages those after a change of the drives.
  void advance(const SparseLu::Vector &changes);

  SparseLu::Vector currents, voltages;              ///< a voltage that has no meaning is NaN
  SparseLu::Columns current_slopes, voltage_slopes; ///< by drive, and then by port
};

/// The changes of the drives that give these currents to the coils, and none to the further ports.
/// A port without slopes of the currents is left out. Throws ConvergenceError.
SparseLu::Vector changes_for_currents(Ports ports, std::span<const double> currents);

/// The real parts of the numbers at these indices.
std::vector<double> real_parts_at(const SparseLu::Vector &numbers, std::span<const int> places);

} // namespace curlew::physics::circuits
