#include "physics/device/applied_field.h"
#include "physics/device/drives.h"
#include "step_equation.h"

#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::physics::vector_potential {
namespace {

/// Corrections are measured against the step's own change, which makes the eddy currents, and this
/// fraction of the field's energy. At the default tolerance, 1e-8 of the field is then round-off.
constexpr double field_resolution = 1e-8;

/// Of a residual's terms. So much of them may lie in the kernel, where no solve reduces it.
constexpr double noise = 1e-11;

/// The eddy currents of a solid coil cancel most of its strength, which magnifies the errors.
constexpr double tolerance_with_circuits = 1e-6;

} // namespace

StepEquation::StepEquation(Discretisation &discretisation)
    : on(discretisation), settings(on.context.settings), log(on.context.log), conductors(on),
      motional(motional_currents(on, conductors)), field(on, on.applied, {}),
      circuits(conductors.circuits()), strengths(circuits.size()), rates(circuits.size())
{
  field.set_rotation(motional.get());
  for (int c = 0; c < std::ssize(circuits); ++c) {
    coil_loads.push_back(coils::load(on.space, on.sources.per_ampere(c)));
    if (circuits[c].is_coupled())
      coupled.push_back(c);
  }
}

fem::VectorFunction StepEquation::applied_rate(const solvers::EulerStep &step) const
{
  const auto &formulas = on.device.boundary.applied_flux_density;
  const auto is_without_field = [&](const solvers::EulerStep::Level &level) {
    return level.time == 0 && settings.time.initial_field == solvers::InitialField::zero;
  };
  if (!formulas || !on.applied.flux_density ||
      (!is_without_field(step.levels.back()) && !formulas->depends_on(input::Variable::t)))
    return {};
  std::vector<std::pair<double, fem::VectorFunction>> earlier; // with their weights
  for (const solvers::EulerStep::Level &level : step.levels)
    earlier.emplace_back(level.weight, is_without_field(level)
                                           ? fem::VectorFunction()
                                           : device::applied_field(on.space, formulas, level.time));
  return [earlier, after = on.applied.flux_density, size = step.size](const Point &point) {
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
  if (std::exchange(revision, on.media.revision()) == on.media.revision())
    return;
  const auto scope = on.context.timings.measure(results::Phase::sources);
  on.sources.renew(on.space, on.flux_parallel, on.media_for_sources(true), settings.solver);
  conductors.renew();
  circuits = conductors.circuits();
  for (int c = 0; c < std::ssize(circuits); ++c)
    if (on.media.varies(on.device.coils[c].material))
      coil_loads[c] = coils::load(on.space, on.sources.per_ampere(c));
  responses.clear();
}

void StepEquation::set_step(const solvers::EulerStep &step)
{
  assert(step.size > 0);
  follow_laws();
  if (step.size != step_size)
    responses.clear();
  start = &step.start;
  step_size = step.size;
  meets_circuits = coupled.empty();
  on.set_time(step.end_time);
  applied = conductors.of_applied(applied_rate(step));
  conductors.add_moving_magnets(step, applied);

  // A coupled coil starts from its last strength, which is no more than a guess.
  drives = device::drives_in_step(on.device, step);
  given = final_drives = coils::drive_values(on.device.coils, step.end_time);
  for (int c = 0; c < std::ssize(circuits); ++c)
    if (!circuits[c].is_coupled())
      strengths[c] = given[c];
    else if (on.sources.has_return_path(c))
      given[c] = 0;
  coils::CurrentDensity J = on.sources.total(given);
  add(J, -1, applied.density);
  field.set_load(coils::load(on.space, J));
  field.set_step(step.start, step.size);
  if (!has_warned)
    for (const std::string &warning : on.sources.warnings(given)) {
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

double StepEquation::linkage(int coil, const bddc::SubdomainVectors &A) const
{
  return linalg::dot(on.space.comm(), coil_loads[coil], A);
}

solvers::Residual StepEquation::residual(const fem::Field &A)
{
  solvers::Residual residual = field.residual(A);
  residual.scale *= field_resolution;
  const fem::Field rate = coupled.empty() ? fem::Field() : rate_of(A);
  for (const int c : coupled) {
    linalg::add(residual.load, strengths[c] - given[c], coil_loads[c]);
    rates[c] = linkage(c, rate.free) + applied.linkages[c];
  }
  return residual;
}

std::vector<int> StepEquation::linearise(const fem::Field &A)
{
  if (!is_linear())
    responses.clear();
  return field.linearise(A);
}

void StepEquation::find_responses(const solvers::JacobianSolve &solve)
{
  std::vector<bddc::SubdomainVectors> found(coupled.size(), on.space.zero_vectors());
  for (std::size_t k = 0; k < coupled.size(); ++k)
    solve(coil_loads[coupled[k]], found[k], tolerance_with_circuits);
  responses = std::move(found);
}

void StepEquation::find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                                  double forcing, bddc::SubdomainVectors &direction)
{
  if (responses.size() < coupled.size())
    find_responses(solve);
  const double reach = noise / field.relative_norm(residual.load);
  if (reach >= 1)
    linalg::scale(residual.load, 0);
  const double wanted = coupled.empty() ? forcing : std::min(forcing, tolerance_with_circuits);
  solve(residual.load, direction, std::clamp(reach, wanted, 0.5));
  meet_circuits(residual, direction);
  field.hold_motional_currents(direction, residual);
}

void StepEquation::meet_circuits(solvers::Residual &residual, bddc::SubdomainVectors &direction)
{
  std::vector<circuits::Circuit> own;
  circuits::Couplings couplings;
  std::vector<linalg::Complex> defects;
  for (const int c : coupled) {
    own.push_back(circuits[c]);
    couplings.emplace_back();
    for (const bddc::SubdomainVectors &response : responses)
      couplings.back().emplace_back(linkage(c, response) / step_size);
    const double rate = rates[c] + linkage(c, direction) / step_size;
    defects.emplace_back(drives[c] - circuits[c].of_strength() * strengths[c] -
                         circuits[c].of_rate() * rate);
  }
  changes.clear();
  for (const linalg::Complex &change : circuits::solve_circuits(own, couplings, defects)) {
    const std::size_t k = changes.size();
    changes.push_back(change.real());
    strengths[coupled[k]] += changes[k];
    linalg::add(direction, changes[k], responses[k]);
    linalg::add(residual.load, changes[k], coil_loads[coupled[k]]);
  }
}

solvers::Line StepEquation::line(const fem::Field &A, const fem::Field &direction,
                                 double slope_at_start, MPI_Comm comm)
{
  solvers::Line line =
      is_linear() ? solvers::Line() : field.line(A, direction, slope_at_start, comm);
  line.scale = std::abs(slope_at_start);
  if (!std::exchange(meets_circuits, true) || is_linear()) {
    line.slope = [](double) { return 0.0; }; // for the full step
    return line;
  }

  // The field's slope holds the strengths at their new values, but they change along the line.
  double work = 0;
  for (std::size_t k = 0; k < coupled.size(); ++k)
    work += changes[k] * linkage(coupled[k], direction.free);
  line.slope = [of_field = std::move(line.slope), work](double s) {
    return of_field(s) + (1 - s) * work;
  };
  line.on_step = [this](double s) {
    for (std::size_t k = 0; k < coupled.size(); ++k)
      strengths[coupled[k]] -= (1 - s) * changes[k];
  };
  return line;
}

Outcome StepEquation::outcome(const fem::Field &A)
{
  fem::Field rate = rate_of(A);
  Outcome outcome{on.sources.total(given), {final_drives, final_drives}};
  for (const int c : coupled)
    add(outcome.J, strengths[c] - given[c], on.sources.per_ampere(c));
  for (int c = 0; c < std::ssize(circuits); ++c) {
    const double induced = linkage(c, rate.free) + applied.linkages[c];
    if (circuits[c].has_given_voltage)
      outcome.terminals.currents[c] = circuits[c].current(strengths[c], induced);
    else
      outcome.terminals.voltages[c] =
          circuits[c].has_voltage ? circuits[c].voltage(strengths[c], induced) : std::nan("");
  }
  add(outcome.J, -1, conductors.of_potential(std::move(rate)));
  add(outcome.J, -1, applied.density);
  if (motional)
    add(outcome.J, 1,
        motional->density({A.free, A.fixed}, on.applied, MotionalCurrents::Field::changing));
  return outcome;
}

} // namespace curlew::physics::vector_potential
