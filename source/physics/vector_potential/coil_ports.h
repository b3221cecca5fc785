#pragma once

#include "physics/circuits/ports.h"
#include "physics/coils/sources.h"

#include <curlew/linalg/split.h>

#include <functional>
#include <span>

namespace curlew::physics::vector_potential {

/// A coil as one of the circuits::Ports.
///
/// The field's load is the coil's density for 1 A times a *strength* c, which is the port's drive.
/// In a stranded coil that is the current. In a solid one eddy currents come on top, and c is the
/// current that its voltage would drive at DC. With the rate e = d(flux linkage)/dt,
///
///     I = c - conductance e,    V = resistance I + e.
struct CoilPort {
  bool has_free_current = false;
  double resistance = 0;   ///< of the winding and in series, in ohms
  double conductance = 0;  ///< of a solid coil at DC, in siemens; zero for a stranded one
  bool has_voltage = true; ///< if not, the flux linkage depends on the gauge

  /// Whether the strength depends on the field.
  bool is_coupled() const { return has_free_current || conductance > 0; }
};

/// Gives the ports of the coils in a changing field. Throws InputError for a coupled coil whose
/// current has no way back, unless that is a given current along a slice.
std::vector<CoilPort> ports_of(std::span<const coils::Coil> coils, const coils::Sources &sources);

/// Gives the currents and voltages of the ports, with their slopes. The strengths and the rates are
/// by port. `slope` gives the rate of the i-th of the `solved` ports for a unit of strength in the
/// k-th. Any other port must have its right strength already.
circuits::Ports
linearise_ports(std::span<const CoilPort> ports, std::span<const linalg::Complex> strengths,
                std::span<const linalg::Complex> rates, std::span<const int> solved,
                const std::function<linalg::Complex(std::size_t i, std::size_t k)> &slope);

} // namespace curlew::physics::vector_potential
