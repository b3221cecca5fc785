#include "response.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::vector_potential {
namespace {

using bddc::ComplexVectors;

std::vector<double> parts_of(std::span<const Complex> numbers, int part)
{
  std::vector<double> values(numbers.size());
  std::ranges::transform(numbers, values.begin(),
                         [=](Complex z) { return part == 0 ? z.real() : z.imag(); });
  return values;
}

/// b_i . A^-1 b_j, as b_i . x_j + x_i . (b_j - A x_j). That is symmetric, and its error is the
/// product of two solves'. A resistance far below the reactance thus keeps its digits.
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

/// The same for a matrix that is not symmetric.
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

Superposition::Superposition(const Discretisation &discretisation)
    : on(discretisation), wants_impedances(on.device.has_coil_matrix), conductors(on),
      motional(motional_currents(on, conductors)),
      applied(conductors.of_applied(on.applied.flux_density)), circuits(conductors.circuits()),
      drives(coils::drive_phasors(on.device.coils)), given(drives)
{
  for (int c = 0; c < std::ssize(circuits); ++c) {
    coil_loads.push_back(coils::load(on.space, on.sources.per_ampere(c)));
    if (wants_impedances || circuits[c].is_coupled()) {
      separate.push_back(c);
      given[c] = on.sources.has_return_path(c) ? 0 : drives[c];
    }
  }
  of_sources(given); // refuses a net current
  for (const std::string &warning : on.sources.warnings(parts_of(given, 0)))
    on.context.log.warning(warning);
}

linalg::Split<coils::CurrentDensity>
Superposition::of_sources(std::span<const Complex> strengths) const
{
  return {on.sources.total(parts_of(strengths, 0)), on.sources.of_coils(parts_of(strengths, 1))};
}

std::vector<ComplexVectors> Superposition::loads(const System &system, double omega) const
{
  std::vector<ComplexVectors> all;
  all.reserve(separate.size() + 1);
  for (const int c : separate)
    all.emplace_back(coil_loads[c], on.space.zero_vectors());
  linalg::Split<coils::CurrentDensity> J = of_sources(given);
  add(J.imaginary(), -omega, applied.density);
  all.push_back(J.map([&](const auto &part) { return coils::load(on.space, part); }));
  linalg::add(all.back(), 1, system.magnetising_load());
  if (motional && on.applied.flux_density)
    motional->add_load(on.space.zero_field(), on.applied, MotionalCurrents::Field::changing,
                       all.back().real());
  return all;
}

solvers::Remainder Superposition::remainder() const
{
  return motional ? motional->remainder(MotionalCurrents::Field::changing) : solvers::Remainder();
}

Response Superposition::combine(const System &system, double omega,
                                std::span<const ComplexVectors> loads,
                                std::span<const ComplexVectors> solutions)
{
  MPI_Comm comm = on.space.comm();
  const Complex rate(0, omega);
  const std::size_t n = separate.size();

  // Each separate coil's d(linkage)/dt: for the others' strengths, and last for the given sources.
  circuits::Couplings couplings =
      motional ? plain_linkages(comm, loads, solutions)
               : linkages_between(comm, bddc::sum_of(system.subdomains()), loads, solutions);
  std::vector<circuits::Circuit> coupled;
  std::vector<Complex> right_sides;
  for (std::size_t i = 0; i < n; ++i) {
    couplings[i][n] += applied.linkages[separate[i]];
    for (Complex &entry : couplings[i])
      entry *= rate;
    coupled.push_back(circuits[separate[i]]);
    right_sides.push_back(drives[separate[i]] - coupled[i].of_strength() * given[separate[i]] -
                          coupled[i].of_rate() * couplings[i][n]);
  }
  const std::vector<Complex> found = circuits::solve_circuits(coupled, couplings, right_sides);

  ComplexVectors A = solutions[n];
  std::vector<Complex> strengths = given, rates(given.size());
  linalg::Split<coils::CurrentDensity> J = of_sources(given);
  for (std::size_t i = 0; i < n; ++i) {
    strengths[separate[i]] += found[i];
    linalg::add(A, found[i], solutions[i]);
    add(J.real(), found[i].real(), on.sources.per_ampere(separate[i]));
    add(J.imaginary(), found[i].imag(), on.sources.per_ampere(separate[i]));
  }
  for (std::size_t c = 0; c < rates.size(); ++c)
    rates[c] = rate * (linalg::dot(comm, coil_loads[c], A) + applied.linkages[c]);
  for (std::size_t i = 0; i < n; ++i)
    rates[separate[i]] =
        std::inner_product(found.begin(), found.end(), couplings[i].begin(), couplings[i][n]);

  Response response{
      .A = A.map([&](auto &part) {
        return fem::Field{std::move(part), on.space.zero_field().fixed};
      }),
      .J = std::move(J),
      .coils = {{}, {}, wants_impedances ? find_impedances(couplings) : circuits::Couplings()}};

  // J gets -i w sigma (A + Aa)
  add(response.J.real(), omega, conductors.of_potential(response.A.imaginary()));
  add(response.J.imaginary(), -omega, conductors.of_potential(response.A.real()));
  add(response.J.imaginary(), -omega, applied.density);
  for (int part = 0; motional && part < 2; ++part)
    add(response.J[part], 1,
        motional->density(response.A[part], part == 0 ? on.applied : no_applied_field,
                          MotionalCurrents::Field::changing));
  for (int c = 0; c < std::ssize(circuits); ++c) {
    const circuits::Circuit &circuit = circuits[c];
    const Complex voltage = circuit.has_voltage ? circuit.voltage(strengths[c], rates[c])
                                                : Complex(std::nan(""), std::nan(""));
    response.coils.currents.push_back(
        circuit.has_given_voltage ? circuit.current(strengths[c], rates[c]) : drives[c]);
    response.coils.voltages.push_back(circuit.has_given_voltage ? drives[c] : voltage);
  }
  return response;
}

/// Column j holds the voltages for 1 A in coil j, while the others are open.
circuits::Couplings Superposition::find_impedances(const circuits::Couplings &couplings) const
{
  std::vector<circuits::Circuit> by_current = circuits;
  for (circuits::Circuit &circuit : by_current)
    circuit.has_given_voltage = false;
  const std::size_t n = circuits.size();
  circuits::Couplings impedances(n, std::vector<Complex>(n));
  for (std::size_t j = 0; j < n; ++j) {
    std::vector<Complex> currents(n);
    currents[j] = 1;
    const std::vector<Complex> strengths =
        circuits::solve_circuits(by_current, couplings, currents);
    for (std::size_t i = 0; i < n; ++i)
      impedances[i][j] =
          std::inner_product(strengths.begin(), strengths.end(), couplings[i].begin(),
                             circuits[i].resistance * currents[i]);
  }
  return impedances;
}

} // namespace curlew::physics::vector_potential
