#include "ports.h"

#include <algorithm>

namespace curlew::physics::circuits {

void Ports::advance(const SparseLu::Vector &changes)
{
  for (int drive = 0; drive < size(); ++drive) {
    for (const auto &[port, slope] : current_slopes[drive])
      currents[port] += slope * changes[drive];
    for (const auto &[port, slope] : voltage_slopes[drive])
      voltages[port] += slope * changes[drive];
  }
}

SparseLu::Vector changes_for_currents(Ports ports, std::span<const double> currents)
{
  SparseLu::Vector missing(ports.size());
  for (int port = 0; port < ports.size(); ++port)
    if (ports.current_slopes[port].empty())
      ports.current_slopes[port][port] = 1;
    else
      missing[port] = (port < std::ssize(currents) ? currents[port] : 0) - ports.currents[port];
  return SparseLu(ports.current_slopes).solve(missing);
}

std::vector<double> real_parts_at(const SparseLu::Vector &numbers, std::span<const int> places)
{
  std::vector<double> parts(places.size());
  std::ranges::transform(places, parts.begin(), [&](int place) { return numbers[place].real(); });
  return parts;
}

} // namespace curlew::physics::circuits
