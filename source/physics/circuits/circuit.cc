#include "circuit.h"

#include <curlew/input/text.h>
#include <curlew/linalg/dense.h>
#include <curlew/parallel/errors.h>

#include <limits>

namespace curlew::physics::circuits {

std::vector<Circuit> circuits_of(std::span<const coils::Coil> coils, const coils::Sources &sources)
{
  std::vector<Circuit> all;
  for (int c = 0; c < std::ssize(coils); ++c) {
    const coils::Coil &coil = coils[c];
    const double winding = sources.measures()[c].resistance.value_or(0);
    all.push_back({.has_given_voltage = coil.voltage.has_value(),
                   .resistance = winding + coil.resistance,
                   .conductance = coil.type == coils::Type::solid ? 1 / winding : 0});
    Circuit &circuit = all.back();
    if (sources.has_return_path(c) || !circuit.is_coupled())
      continue;
    if (circuit.has_given_voltage || sources.domain_cuts().size() > 1)
      sources.require_return_path(c, "make it a stranded coil with a Current");
    circuit.net_current = sources.net_currents(c).front();
  }

  bool are_all_solid = true; // of those without a return path
  for (int c = 0; c < std::ssize(coils); ++c)
    are_all_solid = are_all_solid && (sources.has_return_path(c) || all[c].is_coupled());
  for (int c = 0; c < std::ssize(coils); ++c)
    all[c].has_voltage = are_all_solid || sources.has_return_path(c);
  return all;
}

std::vector<double> steady_currents(std::span<const coils::Coil> coils,
                                    const coils::Sources &sources)
{
  std::vector<double> currents = coils::drive_values(coils);
  for (std::size_t c = 0; c < coils.size(); ++c) {
    if (!coils[c].voltage || currents[c] == 0)
      continue;
    const double resistance = sources.measures()[c].resistance.value_or(0) + coils[c].resistance;
    if (resistance == 0)
      refuse(coils[c].drive().location(),
             "lies across no resistance, and so has no steady current. Give the coil a "
             "Resistance, or its material a Conductivity.");
    currents[c] /= resistance;
  }
  return currents;
}

std::vector<linalg::Complex> solve_circuits(std::span<const Circuit> circuits,
                                            const Couplings &couplings,
                                            std::vector<linalg::Complex> right_sides)
{
  double squares = std::numeric_limits<double>::min();
  for (const Circuit &circuit : circuits)
    squares += circuit.net_current * circuit.net_current;
  std::vector<linalg::Complex> matrix;
  for (std::size_t j = 0; j < circuits.size(); ++j)
    for (std::size_t i = 0; i < circuits.size(); ++i)
      matrix.push_back(circuits[i].of_rate() * couplings[i][j] +
                       (i == j ? circuits[i].of_strength() : 0) +
                       circuits[i].net_current * circuits[j].net_current / squares);
  if (!linalg::solve_general(std::move(matrix), right_sides))
    throw ConvergenceError("The coils' circuits have no unique solution. Give those with a "
                           "Voltage a Resistance.");
  return right_sides;
}

} // namespace curlew::physics::circuits
