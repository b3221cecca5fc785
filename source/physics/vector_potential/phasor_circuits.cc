#include "phasor_circuits.h"
#include "physics/device/drives.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::vector_potential {
namespace {

using bddc::ComplexVectors;

/// Computes b_i . A^-1 b_j as b_i . x_j + x_i . (b_j - A x_j). That form is symmetric, and its
/// error is the product of the errors of two solves. A resistance far below the reactance thus
/// keeps its digits.
circuits::Couplings linkages_between(MPI_Comm comm, const bddc::Operator &matrix,
                                     std::span<const ComplexVectors> loads,
                                     std::span<const ComplexVectors> solutions)
{
  circuits::Couplings linkages(loads.size(), std::vector<Complex>(loads.size()));
  for (std::size_t j = 0; j < loads.size(); ++j) {
    ComplexVectors residual;
    matrix.multiply(solutions[j], residual);
    linalg::scale_and_add(residual, -1, loads[j]);
    for (std::size_t i = 0; i <= j; ++i)
      linkages[i][j] = linkages[j][i] =
          linalg::dot(comm, loads[i], solutions[j]) + linalg::dot(comm, residual, solutions[i]);
  }
  return linkages;
}

/// Computes the same as b_i . x_j, for a matrix that is not symmetric.
circuits::Couplings plain_linkages(MPI_Comm comm, std::span<const ComplexVectors> loads,
                                   std::span<const ComplexVectors> solutions)
{
  circuits::Couplings linkages(loads.size(), std::vector<Complex>(loads.size()));
  for (std::size_t i = 0; i < loads.size(); ++i)
    for (std::size_t j = 0; j < loads.size(); ++j)
      linkages[i][j] = linalg::dot(comm, loads[i], solutions[j]);
  return linkages;
}

} // namespace

PhasorCircuits::PhasorCircuits(const Discretisation &discretisation)
    : model(discretisation), wants_impedances(model.device.has_coil_matrix), conductors(model),
      motional(motional_currents(model, conductors)),
      applied(conductors.applied_terms(model.applied.flux_density)),
      ports(ports_of(model.device.coils, model.sources)), references(conductors.references()),
      circuit(model.device.netlist,
              [&] { return device::resistances_at_rest(model.device, model.sources.measures()); }),
      given(coils::drive_phasors(model.device.coils))
{
  followers = circuits::followers_in_series(model.device.netlist, [&](int c) {
    return !wants_impedances && ports[c].has_free_current && ports[c].conductance == 0;
  });
  for (int c = 0; c < std::ssize(ports); ++c) {
    coil_loads.push_back(conductors.load_of_port(c));
    if (!wants_impedances && !ports[c].is_coupled())
      continue;
    if (std::ranges::count(followers, c, &circuits::Follower::coil) == 0)
      separate.push_back(c);
    if (c < std::ssize(given) && model.sources.has_return_path(c))
      given[c] = 0;
  }
  source_density(given); // This refuses a net current that has no way back.
  for (const std::string &warning : model.sources.warnings(parts_of(given, 0)))
    model.context.log.warning(warning);
}

linalg::Split<coils::CurrentDensity>
PhasorCircuits::source_density(std::span<const Complex> strengths) const
{
  return {model.sources.total(parts_of(strengths, 0)),
          model.sources.coil_density(parts_of(strengths, 1))};
}

std::vector<ComplexVectors> PhasorCircuits::loads(const PhasorSystem &system, double omega) const
{
  std::vector<ComplexVectors> all;
  all.reserve(separate.size() + 1 + references.size());
  for (const int c : separate)
    all.emplace_back(coil_loads[c], model.space.zero_vectors());
  for (const auto &[coil, leader, sense] : followers)
    linalg::add(all[solve_of(leader)].real(), sense, coil_loads[coil]);
  linalg::Split<coils::CurrentDensity> J = source_density(given);
  add(J.imaginary(), -omega, conductors.load_of(applied));
  all.push_back(J.map([&](const auto &part) { return coils::load(model.space, part); }));
  linalg::add(all.back(), 1, system.magnetising_load());
  if (motional && model.applied.flux_density)
    motional->add_load(model.space.zero_field(), model.applied, MotionalCurrents::Field::changing,
                       all.back().real());
  for (const CutModes::Reference &reference : references)
    all.emplace_back(reference.load, model.space.zero_vectors());
  return all;
}

solvers::Remainder PhasorCircuits::remainder(double omega) const
{
  return motional ? motional->remainder({0, omega}) : solvers::Remainder();
}

std::size_t PhasorCircuits::solve_of(int coil) const
{
  return std::ranges::lower_bound(separate, coil) - separate.begin();
}

circuits::Couplings
PhasorCircuits::induced_voltages(const PhasorSystem &system, double omega,
                                 std::span<const ComplexVectors> loads,
                                 std::span<const ComplexVectors> solutions) const
{
  MPI_Comm comm = model.space.comm();
  const Complex rate(0, omega);
  const std::size_t n = separate.size();
  const circuits::Couplings linkages =
      motional ? plain_linkages(comm, loads, solutions)
               : linkages_between(comm, bddc::sum_of(system.subdomains()), loads, solutions);

  circuits::Couplings voltages(n + 1, std::vector<Complex>(ports.size()));
  for (std::size_t k = 0; k <= n; ++k) {
    for (std::size_t i = 0; i < n; ++i) {
      Complex linkage = linkages[i][k];
      for (std::size_t r = 0; r < references.size(); ++r)
        linkage -= references[r].net_currents[separate[i]] * linkages[n + 1 + r][k];
      voltages[k][separate[i]] = rate * linkage;
    }
    split_among(
        followers, [&](int c) { return rate * linalg::dot(comm, coil_loads[c], solutions[k]); },
        voltages[k]);
  }
  return voltages;
}

Response PhasorCircuits::combine(const PhasorSystem &system, double omega,
                                 std::span<const ComplexVectors> loads,
                                 std::span<const ComplexVectors> solutions)
{
  MPI_Comm comm = model.space.comm();
  const Complex rate(0, omega);
  const std::size_t n = separate.size();

  const circuits::Couplings induced = induced_voltages(system, omega, loads, solutions);
  std::vector<int> solved = separate;
  std::ranges::transform(followers, std::back_inserter(solved), &circuits::Follower::coil);
  std::vector<Complex> strengths = given, rates = induced[n];
  strengths.resize(ports.size());
  for (const int c : solved)
    rates[c] += rate * applied.linkages[c];
  // The field of a follower's current is in its leader's slope.
  const auto slope = [&](std::size_t i, std::size_t k) {
    return k < n ? induced[k][solved[i]] : 0.0;
  };
  const std::vector<Complex> changes =
      circuit.solve(omega, linearise_ports(ports, strengths, rates, solved, slope));

  ComplexVectors A = solutions[n];
  linalg::Split<coils::CurrentDensity> J = source_density(given);
  for (const int c : solved) {
    strengths[c] += changes[c];
    add(J.real(), changes[c].real(), model.sources.per_ampere(c));
    add(J.imaginary(), changes[c].imag(), model.sources.per_ampere(c));
  }
  for (std::size_t k = 0; k < n; ++k) {
    const Complex change = changes[separate[k]];
    linalg::add(A, change, solutions[k]);
    for (const int c : separate)
      rates[c] += induced[k][c] * change;
  }
  for (int c = 0; c < std::ssize(ports); ++c)
    if (!std::ranges::binary_search(separate, c))
      rates[c] = rate * (linalg::dot(comm, coil_loads[c], A) + applied.linkages[c]);
  const circuits::Ports met = linearise_ports(ports, strengths, rates, solved, slope);

  Response response{.A = A.map([&](auto &part) {
                      return fem::Field{std::move(part), model.space.zero_field().fixed};
                    }),
                    .J = std::move(J),
                    .coils = {circuit.read(omega, met), wants_impedances
                                                            ? circuit.impedances(omega, met)
                                                            : circuits::Couplings()}};

  // The eddy currents add -i w sigma (A + Aa) to J.
  add(response.J.real(), omega, conductors.currents_of_potential(response.A.imaginary()));
  add(response.J.imaginary(), -omega, conductors.currents_of_potential(response.A.real()));
  add(response.J.imaginary(), -omega, applied.density);
  for (int part = 0; motional && part < 2; ++part)
    add(response.J[part], 1,
        motional->density(response.A[part], part == 0 ? model.applied : no_applied_field,
                          MotionalCurrents::Field::changing));
  return response;
}

} // namespace curlew::physics::vector_potential
