#include "phasor_circuits.h"

#include <curlew/input/text.h>
#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

using linalg::Complex;

bddc::ComplexVectors free_unknowns(const PhasorSystem::State &state)
{
  return {state.h.real().free, state.h.imaginary().free};
}

std::vector<double> resistances_for_bias(const TimelessModel &model)
{
  std::vector<double> all(model.device.coils.size());
  for (int c = 0; c < std::ssize(all); ++c)
    all[c] = model.device.coils[c].resistance + model.sources.resistance_at_rest(c);
  return all;
}

} // namespace

PhasorCircuits::PhasorCircuits(TimelessModel &the_model)
    : model(the_model), circuit(model.device.netlist, [&] { return resistances_for_bias(model); }),
      given(coils::drive_phasors(model.device.coils))
{
  followers = circuits::followers_in_series(model.device.netlist, [&](int c) {
    const coils::Coil &coil = model.device.coils[c];
    return !model.device.has_coil_matrix && coil.has_free_current() &&
           coil.type == coils::Type::stranded;
  });
  for (int c = 0; c < std::ssize(given); ++c) {
    const coils::Coil &coil = model.device.coils[c];
    if (coil.is_stack)
      refuse(coil.location,
             "is a stack, which a harmonic problem takes only under Formulation = a. Set that.");
    if (coil.has_gap && coil.type == coils::Type::solid && model.applied)
      refuse(coil.location, "is solid and has a gap, and lies in an applied field. A harmonic "
                            "problem takes that only under Formulation = a. Set that.");
    if (coil.has_free_current() || model.device.has_coil_matrix) {
      const fem::Field field = model.field_of_ampere(
          c, coil.has_free_current() ? "give it a Current" : "turn off Output/Coil matrix");
      const auto follower = std::ranges::find(followers, c, &circuits::Follower::coil);
      if (follower == followers.end()) {
        separate.push_back(c);
        unit_fields.push_back(field);
      } else {
        fem::Field &series_field =
            unit_fields[std::ranges::lower_bound(separate, follower->leader) - separate.begin()];
        linalg::add(series_field.free, follower->sense, field.free);
        linalg::add(series_field.fixed, follower->sense, field.fixed);
      }
      given[c] = 0;
    }
    applied_linkages.push_back(model.is_wound(coil) ? model.sources.flux_linkage(c, model.applied)
                                                    : 0);
    weights.push_back(1);
    if (!model.is_wound(coil) && model.own_mode(c) == nullptr)
      weights[c] = model.sources.resistance_at_rest(c);
  }
  source_field = {the_model.source_field(parts_of(given, 0), true),
                  the_model.source_field(parts_of(given, 1), false)};
}

double PhasorCircuits::resistance(int coil) const
{
  const coils::Coil &keys = model.device.coils[coil];
  return keys.resistance +
         (keys.type == coils::Type::stranded ? model.sources.resistance(coil) : 0);
}

// The modes' voltages are N^T V, for the matrix N of their currents. Where only other coils return
// a current, that leaves a common voltage open. It is chosen to drive no net current at DC.
std::vector<Complex> PhasorCircuits::voltages_of(const PhasorSystem::State &state, double omega,
                                                 std::span<const Complex> currents) const
{
  const Complex rate(0, omega);
  const std::span<const CurrentModes::Mode> modes = model.modes.given_modes();
  std::vector<Complex> mode_voltages, voltages;
  for (const CurrentModes::Mode &mode : modes)
    mode_voltages.push_back(
        rate * Complex(fem::work(model.comm(), state.linkages.real(), mode.field),
                       fem::work(model.comm(), state.linkages.imaginary(), mode.field)));
  const std::vector<Complex> factors =
      model.modes.voltage_factors(weights, std::move(mode_voltages));

  bool are_all_solid = true; // of the coils that have no mode of their own
  for (int c = 0; c < std::ssize(given); ++c)
    are_all_solid =
        are_all_solid && (model.own_mode(c) != nullptr || !model.is_wound(model.device.coils[c]));
  for (int c = 0; c < std::ssize(given); ++c) {
    Complex &voltage =
        voltages.emplace_back(resistance(c) * currents[c] + rate * applied_linkages[c]);
    for (std::size_t m = 0; m < modes.size(); ++m)
      voltage += factors[m] * weights[c] * modes[m].currents[c];
    if (!are_all_solid && model.own_mode(c) == nullptr)
      voltage = {std::nan(""), std::nan("")};
  }
  return voltages;
}

// These voltages leave out the part that the applied field induces.
std::function<Complex(int)> PhasorCircuits::induced_voltages(const PhasorSystem::State &state,
                                                             double omega) const
{
  return [this, omega, all = voltages_of(state, omega, std::vector<Complex>(given.size()))](int c) {
    return all[c] - Complex(0, omega) * applied_linkages[c];
  };
}

PhasorCircuits::Response PhasorCircuits::respond(double omega, const Solve &solve) const
{
  const Complex rate(0, omega);
  const std::size_t n = separate.size();
  std::vector<PhasorSystem::State> states;
  for (const fem::Field &field : unit_fields)
    solve(states.emplace_back(PhasorSystem::State{{field, model.space.zero_field()}}), false);
  PhasorSystem::State total{source_field};
  solve(total, true);

  // A voltage is taken along a solution and not along its mode, so that its error is the product of
  // the errors of two solves. A resistance far below the reactance thus keeps its digits.
  circuits::Ports ports(given.size());
  ports.currents = given;
  for (int c = 0; c < ports.size(); ++c)
    ports.current_slopes[c][c] = 1;
  for (std::size_t i = 0; i < n; ++i) {
    const int c = separate[i];
    const bddc::ComplexVectors along = free_unknowns(states[i]);
    for (std::size_t j = 0; j <= i; ++j)
      ports.voltage_slopes[c][separate[j]] = ports.voltage_slopes[separate[j]][c] =
          rate * linalg::dot(model.comm(), states[j].linkages, along);
    ports.voltage_slopes[c][c] += resistance(c);
    ports.voltages[c] =
        rate * (linalg::dot(model.comm(), total.linkages, along) + applied_linkages[c]);
  }
  for (const circuits::Follower &follower : followers) {
    ports.voltage_slopes[follower.coil][follower.coil] = resistance(follower.coil);
    ports.voltages[follower.coil] = rate * applied_linkages[follower.coil];
  }
  if (!followers.empty()) {
    for (std::size_t i = 0; i < n; ++i)
      split_among(followers, induced_voltages(states[i], omega), ports.voltage_slopes[separate[i]]);
    split_among(followers, induced_voltages(total, omega), ports.voltages);
  }
  const std::vector<Complex> changes = circuit.solve(omega, ports);
  ports.advance(changes);

  std::vector<Complex> currents = given;
  bddc::ComplexVectors h = free_unknowns(total);
  for (std::size_t i = 0; i < n; ++i) {
    const Complex current = currents[separate[i]] = changes[separate[i]];
    linalg::add(h, current, free_unknowns(states[i]));
    linalg::add(total.linkages, current, states[i].linkages);
  }
  for (const circuits::Follower &follower : followers)
    currents[follower.coil] = changes[follower.coil];
  const std::vector<Complex> voltages = voltages_of(total, omega, currents);
  for (int c = 0; c < ports.size(); ++c)
    if (!std::ranges::binary_search(separate, c))
      ports.voltages[c] = voltages[c];
  for (int part = 0; part < 2; ++part)
    total.h[part].free = std::move(h[part]);
  return {std::move(total.h),
          {model.sources.density(parts_of(currents, 0), true),
           model.sources.density(parts_of(currents, 1), false)},
          {circuit.read(omega, ports), model.device.has_coil_matrix
                                           ? circuit.impedances(omega, ports)
                                           : circuits::Couplings()}};
}

} // namespace curlew::physics::magnetic_field::h_phi
