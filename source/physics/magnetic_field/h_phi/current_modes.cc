#include "current_modes.h"

#include <curlew/fem/cuts.h>
#include <curlew/input/text.h>
#include <curlew/linalg/dense.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

/// A coil may get this share of a mode's largest ampere-turns from another coil that it touches. So
/// small a share does not count as a current of its own.
constexpr double spill = 1e-2;

/// The relative imbalance of currents that is accepted, so that values that were typed with six
/// digits still cancel.
constexpr double largest_imbalance = 1e-5;

void add_multiple(CurrentModes::Mode &sum, double factor, const CurrentModes::Mode &term)
{
  if (factor == 0)
    return;
  add(sum.field, factor, term.field);
  for (std::size_t c = 0; c < sum.currents.size(); ++c)
    sum.currents[c] = fem::sum_or_zero(sum.currents[c], factor * term.currents[c]);
}

/// The coils as the modes see them. A wound coil counts as stranded, and without time every current
/// counts as given.
std::vector<coils::Coil> coils_as_driven(const Domain &domain)
{
  std::vector<coils::Coil> all = domain.device.coils;
  for (coils::Coil &coil : all) {
    if (domain.is_wound(coil))
      coil.type = coils::Type::stranded;
    if (domain.device.regime != device::Regime::transient) {
      coil.voltage.reset();
      coil.is_in_netlist = false;
    }
  }
  return all;
}

} // namespace

CurrentModes::CurrentModes(const Domain &domain, SourceFields &sources)
    : model(domain), coils(coils_as_driven(model)), ammeters(attach_ammeters(model, sources))
{
  std::vector<fem::SparseField> cuts = model.context.timings.measure(
      results::Phase::cuts, [&] { return fem::cut_fields(model.space, model.insulating_cells()); });
  cut_count = cuts.size();
  for (fem::SparseField &field : cuts)
    add_mode(std::move(field));
  for (fem::SparseField &field : sources.winding_fields())
    add_mode(std::move(field));
  put_turns_in_series();

  for (int c = 0; c < std::ssize(coils); ++c)
    if (!coils[c].has_free_current())
      single_out(c);
  decouple_resistances();
  for (int c = 0; c < std::ssize(coils); ++c)
    if (coils[c].has_free_current() && coils[c].is_driven() && !can_carry(c))
      refuse(coils[c].location,
             "is driven by a Voltage or a circuit, but its current has no way back: none passes "
             "through a section whose "
             "rim is flux normal.\nMake a surface flux parallel that lets the current return along "
             "it, or add a return conductor.");
}

// A cut sends a whole number of amperes through a solid coil, and a winding sends none. So the
// reading is rounded there.
void CurrentModes::add_mode(fem::SparseField field)
{
  Mode &mode = free.emplace_back(Mode{std::move(field), {}});
  if (coils.empty())
    return;
  bddc::SubdomainVectors H = model.space.zero_vectors();
  add(H, 1, mode.field);
  for (std::size_t c = 0; c < coils.size(); ++c) {
    const double ampere_turns = coils[c].turns * ammeters.ports[c].read(model.comm(), H),
                 whole = std::round(ampere_turns);
    const bool is_whole = coils[c].type == coils::Type::solid || std::abs(ampere_turns) < 1e-9;
    mode.currents.push_back((is_whole ? whole : ampere_turns) / coils[c].turns);
  }
}

// Gauss's elimination leaves the modes that have the same current in all turns of a coil.
void CurrentModes::put_turns_in_series()
{
  const std::vector<Ammeters::Turn> turns = std::exchange(ammeters.further_turns, {});
  for (auto mode = free.begin(); !turns.empty() && mode != free.end(); ++mode) {
    bddc::SubdomainVectors H = model.space.zero_vectors();
    add(H, 1, mode->field);
    for (const auto &[c, ammeter] : turns)
      mode->currents.push_back(
          std::round(coils[c].turns * (ammeter.read(model.comm(), H) - mode->currents[c])));
  }
  for (std::size_t place = coils.size(); place < coils.size() + turns.size(); ++place) {
    const auto excess = [&](const Mode &mode) { return std::abs(mode.currents[place]); };
    const auto largest = std::ranges::max_element(free, {}, excess);
    if (largest == free.end() || excess(*largest) == 0)
      continue;
    const Mode pivot = std::move(*largest);
    free.erase(largest);
    for (Mode &mode : free)
      add_multiple(mode, -mode.currents[place] / pivot.currents[place], pivot);
  }
  for (Mode &mode : free)
    mode.currents.resize(coils.size());
}

// This is a step of Gauss-Jordan elimination.
void CurrentModes::single_out(int coil)
{
  const auto share = [&](const Mode &mode) {
    double largest = std::numeric_limits<double>::min();
    for (std::size_t c = 0; c < coils.size(); ++c)
      largest = std::max(largest, std::abs(coils[c].turns * mode.currents[c]));
    return std::abs(coils[coil].turns * mode.currents[coil]) / largest;
  };
  const auto best = std::ranges::max_element(free, {}, share);
  if (best == free.end() || share(*best) < spill)
    return;
  Mode pivot{{}, std::vector<double>(coils.size()), coil};
  add_multiple(pivot, 1 / best->currents[coil], *best);
  free.erase(best);
  for (std::vector<Mode> *modes : {&given, &free})
    for (Mode &mode : *modes)
      add_multiple(mode, -mode.currents[coil], pivot);
  given.push_back(std::move(pivot));
}

double CurrentModes::coupling(std::span<const double> currents,
                              std::span<const double> others) const
{
  double sum = 0;
  for (std::size_t c = 0; c < coils.size(); ++c)
    sum += coils[c].has_free_current() ? coils[c].resistance * currents[c] * others[c] : 0;
  return sum;
}

// The method of Gram and Schmidt makes the free modes orthogonal under the resistances. Each
// resistance then stands on the diagonal of the matrix.
void CurrentModes::decouple_resistances()
{
  for (auto mode = free.begin(); mode != free.end(); ++mode)
    if (const double own = coupling(mode->currents, mode->currents); own > 0)
      for (auto later = mode + 1; later != free.end(); ++later)
        add_multiple(*later, -coupling(later->currents, mode->currents) / own, *mode);
}

bool CurrentModes::can_carry(int coil) const
{
  const auto carries = [=](const Mode &mode) { return mode.currents[coil] != 0; };
  return std::ranges::any_of(given, carries) || std::ranges::any_of(free, carries);
}

std::vector<fem::SparseField> CurrentModes::free_fields() const
{
  std::vector<fem::SparseField> fields;
  for (const Mode &mode : free)
    fields.push_back(mode.field);
  return fields;
}

// One of a mode's subdomains takes its resistance. If possible, that is one whose matrix changes
// with the step anyway.
std::vector<Resistor> CurrentModes::resistors(const fem::JointSpace &space) const
{
  const mesh::Mesh &mesh = model.space.mesh();
  std::vector<GlobalIndex> priorities;
  for (int s = 0; s < model.space.n_subdomains(); ++s) {
    const bool is_passive = std::ranges::all_of(model.space.cells(s), [&](int cell) {
      return model.laws.is_passive(mesh.materials[cell]);
    });
    priorities.push_back(space.id(s) + (is_passive ? 0 : mesh.n_subdomains));
  }
  std::vector<Resistor> all;
  for (int m = 0; m < std::ssize(free); ++m) {
    const double ohms = coupling(free[m].currents, free[m].currents);
    if (ohms == 0)
      continue;
    GlobalIndex highest = -1;
    Resistor best;
    for (int s = 0; s < model.space.n_subdomains(); ++s)
      if (const auto place = space.place_of_mode(s, m); place && priorities[s] > highest) {
        highest = priorities[s];
        best = {s, *place, ohms};
      }
    if (parallel::max(model.comm(), highest) == highest)
      all.push_back(best);
  }
  return all;
}

std::vector<double> CurrentModes::currents(const fem::Field &H) const
{
  std::vector<double> all(coils.size());
  for (std::size_t c = 0; c < all.size(); ++c)
    all[c] = ammeters.ports[c].read(model.comm(), H);
  return all;
}

std::vector<int> CurrentModes::coupled_ports() const
{
  std::vector<int> coupled;
  for (int c = 0; c < std::ssize(ammeters.ports); ++c)
    if (c >= std::ssize(coils) || coils[c].is_in_netlist ||
        (coils[c].voltage && coils[c].strand_diameter))
      coupled.push_back(c);
  return coupled;
}

void CurrentModes::require_way_back(std::span<const double> drives, const fem::Field &H)
{
  std::vector<double> reached = currents(H);
  for (std::size_t c = 0; c < coils.size(); ++c)
    if (!coils[c].has_free_current())
      peak = std::max(peak, coils[c].turns * std::abs(drives[c]));
  for (const Mode &mode : given)
    linalg::add(reached, drives[mode.coil] - reached[mode.coil], mode.currents);

  const double round_off = 1e-9 * std::sqrt(linalg::dot(model.comm(), H.fixed, H.fixed));
  for (std::size_t c = 0; c < coils.size(); ++c)
    if (const double excess = coils[c].turns * std::abs(drives[c] - reached[c]);
        !coils[c].has_free_current() && coils[c].type == coils::Type::solid &&
        excess > largest_imbalance * peak + round_off)
      refuse(
          coils[c].location,
          fmt::format("drives a net current of {:.4g} A that has no way back. By Ampere's law, the "
                      "field on a rim that is flux normal all around fixes the net current within "
                      "it.\nMake a surface flux parallel that lets the current return along it, as "
                      "Boundary/Unnamed = flux parallel does, or add a solid return conductor.",
                      excess));
}

void CurrentModes::add_voltages(std::span<const double> drives, bddc::SubdomainVectors &load) const
{
  for (std::size_t c = 0; c < coils.size(); ++c)
    if (coils[c].has_free_current())
      ammeters.ports[c].add_voltage(drives[c], load);
}

double CurrentModes::add_drops(const fem::Field &H, bddc::SubdomainVectors &load) const
{
  double power = 0;
  for (std::size_t c = 0; c < coils.size(); ++c)
    if (coils[c].has_free_current() && coils[c].resistance > 0) {
      const double current = ammeters.ports[c].read(model.comm(), H),
                   drop = coils[c].resistance * current;
      ammeters.ports[c].add_voltage(-drop, load);
      power += drop * current;
    }
  return power;
}

double CurrentModes::resistive_power(const fem::Field &H) const
{
  double power = 0;
  for (std::size_t c = 0; c < coils.size(); ++c)
    if (coils[c].has_free_current() && coils[c].resistance > 0)
      power += coils[c].resistance * std::pow(ammeters.ports[c].read(model.comm(), H), 2);
  return power;
}

std::vector<linalg::Complex>
CurrentModes::voltage_factors(std::span<const double> weights,
                              std::vector<linalg::Complex> mode_voltages) const
{
  const std::size_t n = given.size();
  std::vector<linalg::Complex> gram(n * n);
  for (std::size_t c = 0; c < coils.size(); ++c)
    for (std::size_t a = 0; a < n; ++a)
      if (const double weighted = weights[c] * given[a].currents[c]; weighted != 0)
        for (std::size_t b = 0; b < n; ++b)
          gram[a * n + b] += weighted * given[b].currents[c];
  [[maybe_unused]] const bool is_regular = linalg::solve_general(std::move(gram), mode_voltages);
  assert(is_regular); // N contains the identity.
  return mode_voltages;
}

std::vector<double> CurrentModes::voltages(std::span<const double> drives,
                                           std::span<const double> mode_voltages) const
{
  std::vector<double> weights(coils.size());
  for (std::size_t c = 0; c < coils.size(); ++c)
    weights[c] = coils[c].has_free_current() ? 0 : 1;
  const std::vector<linalg::Complex> factors = voltage_factors(
      weights, std::vector<linalg::Complex>(mode_voltages.begin(), mode_voltages.end()));

  std::vector<double> all(drives.begin(), drives.end());
  for (int c = 0; c < std::ssize(coils); ++c)
    if (!coils[c].has_free_current()) {
      all[c] = can_carry(c) ? coils[c].resistance * drives[c] : std::nan("");
      for (std::size_t m = 0; m < given.size(); ++m)
        all[c] += factors[m].real() * given[m].currents[c];
    }
  return all;
}

void log_formulation(const fem::JointSpace &joint, const CurrentModes &modes, results::Log &log)
{
  log.info("Formulation: h-phi, with {} unknowns and {} cut{}", joint.n_dofs(), modes.n_cuts(),
           modes.n_cuts() == 1 ? "" : "s");
}

} // namespace curlew::physics::magnetic_field::h_phi
