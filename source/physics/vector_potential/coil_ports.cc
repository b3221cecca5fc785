#include "coil_ports.h"

#include <cmath>

namespace curlew::physics::vector_potential {

std::vector<CoilPort> ports_of(std::span<const coils::Coil> coils, const coils::Sources &sources)
{
  std::vector<CoilPort> all;
  for (int c = 0; c < std::ssize(coils); ++c) {
    const coils::Coil &coil = coils[c];
    const double winding = sources.measures()[c].resistance.value_or(0);
    all.push_back({.has_free_current = coil.has_free_current(),
                   .resistance = winding + coil.resistance,
                   .conductance = sources.is_solid(c) ? 1 / winding : 0});
    if (coil.has_free_current() || (all.back().is_coupled() && sources.domain_cuts().size() > 1))
      sources.require_return_path(c, "make it a stranded coil with a Current");
  }

  bool are_all_solid = true; // of the coils that have no return path
  for (int c = 0; c < std::ssize(coils); ++c)
    are_all_solid = are_all_solid && (sources.has_return_path(c) || all[c].is_coupled());
  for (int c = 0; c < std::ssize(coils); ++c)
    all[c].has_voltage = are_all_solid || sources.has_return_path(c);
  // The further ports are the exchanges of current within stacks.
  all.resize(sources.n_ports(), {.resistance = 1, .conductance = 1});
  return all;
}

circuits::Ports
linearise_ports(std::span<const CoilPort> ports, std::span<const linalg::Complex> strengths,
                std::span<const linalg::Complex> rates, std::span<const int> solved,
                const std::function<linalg::Complex(std::size_t i, std::size_t k)> &slope)
{
  circuits::Ports linear(ports.size());
  for (int c = 0; c < linear.size(); ++c) {
    const CoilPort &port = ports[c];
    linear.currents[c] = strengths[c] - port.conductance * rates[c];
    linear.voltages[c] =
        port.has_voltage ? port.resistance * linear.currents[c] + rates[c] : std::nan("");
    linear.current_slopes[c][c] = 1;
  }
  for (std::size_t k = 0; k < solved.size(); ++k)
    for (std::size_t i = 0; i < solved.size(); ++i) {
      const CoilPort &port = ports[solved[i]];
      const linalg::Complex rate = slope(i, k),
                            current = (i == k ? 1.0 : 0.0) - port.conductance * rate;
      linear.current_slopes[solved[k]][solved[i]] = current;
      linear.voltage_slopes[solved[k]][solved[i]] = port.resistance * current + rate;
    }
  return linear;
}

} // namespace curlew::physics::vector_potential
