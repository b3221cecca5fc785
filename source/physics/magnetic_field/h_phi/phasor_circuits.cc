#include "phasor_circuits.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

using linalg::Complex;

std::vector<double> one_part_of(std::span<const Complex> numbers, int part)
{
  std::vector<double> values;
  for (const Complex &z : numbers)
    values.push_back(part == 0 ? z.real() : z.imag());
  return values;
}

bddc::ComplexVectors free_unknowns(const PhasorSystem::State &state)
{
  return {state.h.real().free, state.h.imaginary().free};
}

} // namespace

PhasorCircuits::PhasorCircuits(TimelessModel &model)
    : on(model), drives(coils::drive_phasors(on.device.coils)), given(drives)
{
  for (int c = 0; c < std::ssize(drives); ++c) {
    const coils::Coil &coil = on.device.coils[c];
    if (coil.voltage || on.device.has_coil_matrix) {
      separate.push_back(c);
      unit_fields.push_back(on.field_of_ampere(c, coil.voltage ? "give it a Current"
                                                               : "turn off Output/Coil matrix"));
      given[c] = 0;
    }
    applied_linkages.push_back(on.is_wound(coil) ? on.sources.flux_linkage(c, on.applied) : 0);
    weights.push_back(1);
    if (!on.is_wound(coil) && on.own_mode(c) == nullptr)
      weights[c] = coils::wind(on.space, on.flux_parallel, coil,
                               on.media_for_sources(false)[coil.material].conductivity,
                               on.context.settings.solver)
                       .measures.resistance.value();
  }
  source_field = {model.source_field(one_part_of(given, 0), true),
                  model.source_field(one_part_of(given, 1), false)};
}

double PhasorCircuits::resistance(int coil) const
{
  const coils::Coil &keys = on.device.coils[coil];
  return keys.resistance + (on.is_wound(keys) ? on.sources.resistance(coil) : 0);
}

// The modes' voltages are N^T V, for the matrix N of their currents. Where only other coils return
// a current, that leaves a common voltage open. It is chosen to drive no net current at DC.
std::vector<Complex> PhasorCircuits::voltages_of(const PhasorSystem::State &state, double omega,
                                                 std::span<const Complex> currents) const
{
  const Complex rate(0, omega);
  const std::span<const CurrentModes::Mode> modes = on.modes.given_modes();
  std::vector<Complex> gram, factors, voltages;
  for (const CurrentModes::Mode &a : modes) {
    factors.push_back(rate * Complex(fem::work(on.comm(), state.linkages.real(), a.field),
                                     fem::work(on.comm(), state.linkages.imaginary(), a.field)));
    for (const CurrentModes::Mode &b : modes) {
      Complex &entry = gram.emplace_back();
      for (std::size_t c = 0; c < weights.size(); ++c)
        entry += weights[c] * a.currents[c] * b.currents[c];
    }
  }
  [[maybe_unused]] const bool is_regular = linalg::solve_general(std::move(gram), factors);
  assert(is_regular); // N contains the identity

  bool are_all_solid = true; // of those without a mode of their own
  for (int c = 0; c < std::ssize(drives); ++c)
    are_all_solid =
        are_all_solid && (on.own_mode(c) != nullptr || !on.is_wound(on.device.coils[c]));
  for (int c = 0; c < std::ssize(drives); ++c) {
    Complex &voltage =
        voltages.emplace_back(resistance(c) * currents[c] + rate * applied_linkages[c]);
    for (std::size_t m = 0; m < modes.size(); ++m)
      voltage += factors[m] * weights[c] * modes[m].currents[c];
    if (!are_all_solid && on.own_mode(c) == nullptr)
      voltage = {std::nan(""), std::nan("")};
  }
  return voltages;
}

PhasorCircuits::Response PhasorCircuits::respond(double omega, const Solve &solve) const
{
  const Complex rate(0, omega);
  const std::size_t n = separate.size();
  std::vector<PhasorSystem::State> states;
  for (const fem::Field &field : unit_fields)
    solve(states.emplace_back(PhasorSystem::State{{field, on.space.zero_field()}}), false);
  PhasorSystem::State total{source_field};
  solve(total, true);

  // Taken along a solution and not along its mode, a voltage has the product of two solves' errors.
  // A resistance far below the reactance thus keeps its digits.
  circuits::Couplings impedances(n, std::vector<Complex>(n));
  std::vector<Complex> induced, right_sides;
  std::vector<circuits::Circuit> circuits;
  for (std::size_t i = 0; i < n; ++i) {
    const int c = separate[i];
    const bddc::ComplexVectors along = free_unknowns(states[i]);
    for (std::size_t j = 0; j <= i; ++j)
      impedances[i][j] = impedances[j][i] =
          rate * linalg::dot(on.comm(), states[j].linkages, along);
    impedances[i][i] += resistance(c);
    induced.push_back(rate * (linalg::dot(on.comm(), total.linkages, along) + applied_linkages[c]));
    circuits.push_back({.has_given_voltage = on.device.coils[c].voltage.has_value()});
    right_sides.push_back(drives[c] - circuits[i].of_rate() * induced[i]);
  }
  const std::vector<Complex> found = circuits::solve_circuits(circuits, impedances, right_sides);

  std::vector<Complex> currents = given;
  bddc::ComplexVectors h = free_unknowns(total);
  for (std::size_t i = 0; i < n; ++i) {
    currents[separate[i]] = found[i];
    linalg::add(h, found[i], free_unknowns(states[i]));
    linalg::add(total.linkages, found[i], states[i].linkages);
  }
  std::vector<Complex> voltages = voltages_of(total, omega, currents);
  for (std::size_t i = 0; i < n; ++i)
    voltages[separate[i]] =
        circuits[i].has_given_voltage
            ? drives[separate[i]]
            : std::inner_product(found.begin(), found.end(), impedances[i].begin(), induced[i]);
  for (int part = 0; part < 2; ++part)
    total.h[part].free = std::move(h[part]);
  return {std::move(total.h),
          {on.sources.density(one_part_of(currents, 0), true),
           on.sources.density(one_part_of(currents, 1), false)},
          {currents, voltages, on.device.has_coil_matrix ? impedances : circuits::Couplings()}};
}

} // namespace curlew::physics::magnetic_field::h_phi
