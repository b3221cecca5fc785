#pragma once

#include "physics/coils/sources.h"

#include <curlew/linalg/split.h>

#include <span>
#include <vector>

namespace curlew::physics::circuits {

/// A coil with what drives it.
///
/// The field's load is the coil's density for 1 A times a *strength* c. In a stranded coil that is
/// the current. In a solid one eddy currents come on top, and c is the current that its voltage
/// would drive at DC. With the rate e = d(flux linkage)/dt,
///
///     I = c - conductance e,    V = resistance I + e,
///
/// so that either drive gives an equation  of_strength() c + of_rate() e = drive.
struct Circuit {
  bool has_given_voltage = false;
  double resistance = 0;  ///< of the winding and in series, in ohms
  double conductance = 0; ///< of a solid coil at DC, in siemens; zero for a stranded one

  /// Not zero for a solid coil whose current only other coils return: the net current for 1 A. A
  /// voltage common to all such coils drives nothing, and is set to zero.
  double net_current = 0;

  bool has_voltage = true; ///< if not, the flux linkage depends on the gauge

  /// Whether the strength depends on the field.
  bool is_coupled() const { return has_given_voltage || conductance > 0; }

  double of_strength() const { return has_given_voltage ? resistance : 1; }
  double of_rate() const { return has_given_voltage ? 1 - conductance * resistance : -conductance; }

  template <typename T>
  T current(const T &strength, const T &rate) const
  {
    return strength - conductance * rate;
  }

  template <typename T>
  T voltage(const T &strength, const T &rate) const
  {
    return resistance * current(strength, rate) + rate;
  }
};

/// For fields that change. Throws InputError for a
/// coupled coil whose current has no way back, unless that is a given current along a slice.
std::vector<Circuit> circuits_of(std::span<const coils::Coil> coils, const coils::Sources &sources);

/// The currents that the drives of t = 0 keep up for ever. Throws InputError for a voltage across
/// no resistance.
std::vector<double> steady_currents(std::span<const coils::Coil> coils,
                                    const coils::Sources &sources);

/// Row i, column j: the rate of coil i for a unit of strength in coil j.
using Couplings = std::vector<std::vector<linalg::Complex>>;

/// The strengths for which each circuit's equation has these right sides, if the rates are
/// couplings times strengths. Throws ConvergenceError if they are not unique.
std::vector<linalg::Complex> solve_circuits(std::span<const Circuit> circuits,
                                            const Couplings &couplings,
                                            std::vector<linalg::Complex> right_sides);

} // namespace curlew::physics::circuits
