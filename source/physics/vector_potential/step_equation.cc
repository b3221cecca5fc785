#include "physics/device/applied_field.h"
#include "physics/device/drives.h"
#include "step_equation.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::physics::vector_potential {
namespace {

/// A correction is measured against the step's own change, which makes the eddy currents, plus this
/// fraction of the field's energy. At the default tolerance, 1e-8 of the field is then accepted as
/// round-off.
constexpr double field_resolution = 1e-8;

/// The relative round-off in the terms of a residual. It may have a part in the matrix's kernel,
/// which no solve reduces.
constexpr double residual_noise = 1e-11;

/// The eddy currents of a solid coil cancel most of its strength, which magnifies the errors.
constexpr double tolerance_with_circuits = 1e-6;

std::vector<fem::SparseField> loads_of_ports(const Conductors &conductors, std::size_t n_ports)
{
  std::vector<fem::SparseField> loads(n_ports);
  for (int c = 0; c < std::ssize(loads); ++c)
    loads[c] = fem::sparse(conductors.load_of_port(c));
  return loads;
}

std::vector<int> coupled_among(std::span<const CoilPort> ports)
{
  std::vector<int> coupled;
  for (int c = 0; c < std::ssize(ports); ++c)
    if (ports[c].is_coupled())
      coupled.push_back(c);
  return coupled;
}

} // namespace

StepEquation::StepEquation(Discretisation &discretisation, circuits::SteppedCircuit &its_circuit)
    : model(discretisation), settings(model.context.settings), log(model.context.log),
      conductors(model), motional(motional_currents(model, conductors)),
      field(model, model.applied, {}), circuit(its_circuit),
      ports(ports_of(model.device.coils, model.sources)),
      port_loads(loads_of_ports(conductors, ports.size())), coupled(coupled_among(ports)),
      references(conductors.references()), responses(model.space, coupled_loads()),
      rates(ports.size())
{
  field.set_rotation(motional.get());
}

std::vector<fem::SparseField> StepEquation::coupled_loads() const
{
  std::vector<fem::SparseField> loads(coupled.size());
  std::ranges::transform(coupled, loads.begin(), [&](int c) { return port_loads[c]; });
  std::ranges::transform(references, std::back_inserter(loads),
                         [](const auto &reference) { return fem::sparse(reference.load); });
  return loads;
}

std::vector<double> StepEquation::linkages_of(std::vector<double> works) const
{
  for (std::size_t r = 0; r < references.size(); ++r)
    for (std::size_t k = 0; k < coupled.size(); ++k)
      works[k] -= references[r].net_currents[coupled[k]] * works[coupled.size() + r];
  works.resize(coupled.size());
  return works;
}

fem::VectorFunction StepEquation::applied_rate(const solvers::EulerStep &step) const
{
  const auto &formulas = model.device.boundary.applied_flux_density;
  const auto is_without_field = [&](const solvers::EulerStep::Level &level) {
    return level.time == 0 && settings.time.initial_field == solvers::InitialField::zero;
  };
  if (!formulas || !model.applied.flux_density ||
      (!is_without_field(step.levels.back()) && !formulas->depends_on(input::Variable::t)))
    return {};
  std::vector<std::pair<double, fem::VectorFunction>> earlier; // with their weights
  for (const solvers::EulerStep::Level &level : step.levels)
    earlier.emplace_back(level.weight,
                         is_without_field(level)
                             ? fem::VectorFunction()
                             : device::applied_field(model.space, formulas, level.time));
  return [earlier, after = model.applied.flux_density, size = step.size](const Point &point) {
    const Vector3 now = after(point);
    Vector3 rate{};
    for (const auto &[weight, before] : earlier)
      rate += weight / size * (before ? now - before(point) : now);
    return rate;
  };
}

// The energy along a direction is known only where the direction meets the circuits.
solvers::Advice StepEquation::advice() const
{
  solvers::Advice advice = field.advice();
  advice.takes_suggestions = advice.takes_suggestions && coupled.empty();
  return advice;
}

void StepEquation::follow_laws()
{
  if (std::exchange(revision, model.media.revision()) == model.media.revision())
    return;
  const auto scope = model.context.timings.measure(results::Phase::sources);
  model.sources.renew(model.space, model.flux_parallel, model.media_for_sources(true),
                      settings.solver);
  conductors.renew();
  ports = ports_of(model.device.coils, model.sources);
  references = conductors.references();
  port_loads = loads_of_ports(conductors, ports.size());
  responses.start_afresh(coupled_loads());
}

void StepEquation::set_step(const solvers::EulerStep &step)
{
  assert(step.size > 0);
  follow_laws();
  start = &step.start;
  step_size = step.size;
  responses.begin_step(false);
  model.set_time(step.end_time);
  applied = conductors.applied_terms(applied_rate(step));
  conductors.add_moving_magnets(step, applied);

  given = coils::drive_values(model.device.coils, step.end_time);
  for (int c = 0; c < std::ssize(given); ++c)
    if (ports[c].is_coupled() && model.sources.has_return_path(c))
      given[c] = 0;
  circuit.begin_step(step);

  coils::CurrentDensity J = model.sources.total(given);
  add(J, -1, conductors.load_of(applied));
  field.set_load(coils::load(model.space, J));
  field.set_step(step.start, step.size);
  if (!has_warned)
    for (const std::string &warning : model.sources.warnings(given)) {
      log.warning(warning);
      has_warned = true;
    }
}

fem::Field StepEquation::rate_of(const fem::Field &A) const
{
  fem::Field rate{A.free, A.fixed};
  linalg::add(rate.free, -1, start->free);
  linalg::scale(rate.free, 1 / step_size);
  return rate;
}

void StepEquation::measure_coupled_rates(const fem::Field &rate)
{
  const std::vector<double> own_rates = linkages_of(responses.works(rate.free));
  for (std::size_t k = 0; k < coupled.size(); ++k)
    rates[coupled[k]] = own_rates[k] + applied.linkages[coupled[k]];
}

std::vector<double> StepEquation::strengths() const
{
  std::vector<double> all = given;
  all.resize(ports.size());
  for (std::size_t k = 0; k < coupled.size(); ++k)
    all[coupled[k]] += responses.drives()[k];
  return all;
}

circuits::Ports StepEquation::ports_after(const circuits::Responses::Vector &works,
                                          const circuits::Responses::Matrix &couplings) const
{
  const std::vector<double> real = strengths();
  std::vector<linalg::Complex> new_rates(rates.begin(), rates.end());
  const std::vector<double> changes = linkages_of(works);
  circuits::Responses::Matrix slopes(coupled.size());
  for (std::size_t k = 0; k < coupled.size(); ++k) {
    new_rates[coupled[k]] += changes[k] / step_size;
    slopes[k] = linkages_of(couplings[k]);
  }
  return linearise_ports(ports, std::vector<linalg::Complex>(real.begin(), real.end()), new_rates,
                         coupled,
                         [&](std::size_t i, std::size_t k) { return slopes[k][i] / step_size; });
}

solvers::Residual StepEquation::residual(const fem::Field &A)
{
  solvers::Residual residual = field.residual(A);
  residual.scale *= field_resolution;
  if (coupled.empty())
    return residual;
  responses.add_load(residual.load);
  measure_coupled_rates(rate_of(A));
  return residual;
}

std::vector<int> StepEquation::linearise(const fem::Field &A)
{
  std::vector<int> changed = field.linearise(A);
  if (coupled.empty() || !parallel::any(model.comm(), !changed.empty()))
    return changed;
  if (motional) // The responses' own corrections need a symmetric Jacobian.
    responses.start_afresh(coupled_loads());
  else
    responses.outdate();
  return changed;
}

void StepEquation::find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                                  double forcing, bddc::SubdomainVectors &direction)
{
  const auto is_solid = [](const CoilPort &port) { return port.conductance > 0; };
  const bool needs_accuracy =
      !coupled.empty() && (is_linear() || std::ranges::any_of(ports, is_solid));
  const double wanted = needs_accuracy ? std::min(forcing, tolerance_with_circuits) : forcing;
  const auto solve_field = [&](bddc::SubdomainVectors &load, bddc::SubdomainVectors &x) {
    const double reach = residual_noise / field.relative_norm(load);
    if (reach >= 1)
      linalg::scale(load, 0);
    solve(load, x, std::clamp(reach, wanted, 0.5));
  };
  const auto close = [&](const auto &works, const auto &couplings) {
    std::vector<double> changes =
        circuits::real_parts_at(circuit.solve(ports_after(works, couplings)), coupled);
    changes.resize(works.size());
    return changes;
  };
  responses.find_direction(residual.load, {solve_field, solve, wanted}, close, direction);
  field.hold_motional_currents(direction, residual);
}

solvers::Line StepEquation::line(const fem::Field &A, const fem::Field &direction,
                                 double slope_at_start, MPI_Comm comm)
{
  solvers::Line line =
      is_linear() ? solvers::Line() : field.line(A, direction, slope_at_start, comm);
  line.scale = std::abs(slope_at_start);
  if (is_linear())
    line.slope = [](double) { return 0.0; }; // A slope of zero makes the search take the full step.
  else
    responses.follow(line, direction.free);
  return line;
}

Outcome StepEquation::outcome(const fem::Field &A)
{
  fem::Field rate = rate_of(A);
  for (std::size_t c = 0; c < ports.size(); ++c)
    if (!ports[c].is_coupled())
      rates[c] = fem::work(model.comm(), rate.free, port_loads[c]) + applied.linkages[c];
  measure_coupled_rates(rate);
  circuit.conclude(
      ports_after(std::vector<double>(responses.drives().size()), responses.couplings()));

  Outcome outcome{model.sources.total(given), circuit.reading()};
  for (std::size_t k = 0; k < coupled.size(); ++k)
    add(outcome.J, responses.drives()[k], model.sources.per_ampere(coupled[k]));
  add(outcome.J, -1, conductors.currents_of_potential(std::move(rate)));
  add(outcome.J, -1, applied.density);
  if (motional)
    add(outcome.J, 1,
        motional->density({A.free, A.fixed}, model.applied, MotionalCurrents::Field::changing));
  return outcome;
}

} // namespace curlew::physics::vector_potential
