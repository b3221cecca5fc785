#include "domain.h"
#include "physics/common/energy_slope.h"
#include "step_equation.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>

namespace curlew::physics::magnetic_field {
namespace {

/// Limiting the resistivity adds some power to a step. Above the first fraction the step is solved
/// again, and above the second it fails.
constexpr double slight_leakage = 1e-3, greatest_leakage = 1e-2;

/// A linear solve's relative error, for each unit of stiffness. The residual is integrated without
/// the matrix, and is free of that error, so that the next iteration measures and mends it.
constexpr double round_off_by_stiffness = 1e-15;

double scale_of(const Powers &powers)
{
  return powers.dissipation + field_resolution * powers.storage;
}

std::vector<bool> visited_materials(const Laws &laws)
{
  std::vector<bool> marks(laws.size());
  for (int m = 0; m < laws.size(); ++m)
    marks[m] = !laws.is_passive(m) && !laws.is_plain_superconductor(m);
  return marks;
}

} // namespace

StepEquation::StepEquation(const fem::Space &the_space, const fem::JointSpace *joint,
                           const Laws &the_laws, const std::function<Jacobian()> &make_jacobian)
    : space(the_space), laws(the_laws), visited(visited_materials(laws)), values(space),
      state(space, laws, CellState::Superconductors::perfect),
      earlier_laws(laws.magnetic_laws(space)),
      plain_mass(laws.mass_matrix(space, &Laws::is_plain_superconductor)),
      supercurrents(space, joint, laws), matrices(make_jacobian())
{
}

StepEquation::StepEquation(const fem::Space &the_space, const Laws &the_laws,
                           input::VectorExpression source, bool with_mass_matrices)
    : StepEquation(the_space, nullptr, the_laws,
                   [&] { return Jacobian(the_space, the_laws, with_mass_matrices); })
{
  source_formulas = std::move(source);
}

StepEquation::StepEquation(const fem::JointSpace &joint, const Laws &the_laws,
                           const solvers::LinearOptions &solver, std::vector<Resistor> resistors)
    : StepEquation(joint.edges(), &joint, the_laws,
                   [&] { return Jacobian(joint, the_laws, solver, std::move(resistors)); })
{
}

void StepEquation::set_step(const solvers::EulerStep &step)
{
  assert(step.size > 0);
  start = &step.start;
  levels = step.levels;
  step_size = step.size;
  limit = usual_stiffness;
  end_time = step.end_time;
  supercurrents.begin_step(step.size);
  plain_storage.reset();
  storage_change.reset();
  if (!source_formulas.is_zero())
    source_load = load_of(space, step.drive(source_formulas));
}

// Faraday's law has the rate of B. In iron, the levels' B must therefore be combined, and not their
// H.
void StepEquation::find_fall_of_flux(std::vector<Vector3> &fall)
{
  const auto evaluate = [&](const fem::Field &H, double time_of_magnets) {
    space.gather(H, values.cell(), old_coefficients);
    values.values(old_coefficients, old_field);
    if (const motion::MagnetField *magnets = laws.magnets_in(values.cell()))
      magnets->add_field_strength(values, time_of_magnets, old_field);
  };
  fall.assign(values.n_points(), Vector3{});
  if (state.has_scalar_permeability) {
    evaluate(*start, laws.magnets().time()); // The load has the change of the magnets.
    for (int q = 0; q < values.n_points(); ++q)
      fall[q] = state.permeability[q] * (old_field[q] - state.H[q]);
    return;
  }
  for (const solvers::EulerStep::Level &level : levels) {
    evaluate(*level.solution, level.time);
    earlier_laws.evaluate(values, *level.solution, level.time);
    for (int q = 0; q < values.n_points(); ++q)
      fall[q] += level.weight * (earlier_laws[q].flux_density(old_field[q]) - state.B[q]);
  }
}

solvers::Advice StepEquation::advice() const
{
  return {.round_off = {.cure =
                            "Lower the highest Resistivity, or shorten the steps with Time/Step "
                            "and Time/Max step."},
          .nonlinearity = laws.has_superconductor() ? "lower the Exponent" : "shorten the steps",
          .trusts_suggestions = supercurrents.is_settling()};
}

void StepEquation::adapt_laws(const fem::CellValues &cell, CellState &its_state) const
{
  assert(step_size > 0);
  supercurrents.apply_lag(cell.cell(), its_state.conduction);
  its_state.limit_resistivity(cell, step_size, limit);
}

double StepEquation::magnetic_square(const fem::Field &H) const
{
  return plain_mass.square(H) + magnetic_field::magnetic_square(laws, values, H, visited);
}

std::pair<Powers, double> StepEquation::add_visited_cells(const fem::Field &H,
                                                          bddc::SubdomainVectors &load)
{
  std::vector<double> integrals;
  std::vector<Vector3> force, minus_E;
  Powers own;
  double stiffness = 0;
  for_each_cell_of(visited, values, [&](int cell) {
    state.evaluate(values, H);
    stiffness = std::max(stiffness, state.limit_resistivity(values, step_size, limit));
    find_fall_of_flux(force);
    minus_E.resize(force.size());
    for (int q = 0; q < values.n_points(); ++q) {
      force[q] = 1 / step_size * force[q];
      minus_E[q] = state.is_uniform && q > 0 ? minus_E[0] : -1 * state.electric_field(q);
      const double power = -values.JxW(q) * dot(minus_E[q], state.J[q]);
      own.dissipation += state.true_part[q] * power;
      own.leakage += (1 - state.true_part[q]) * power;
      own.storage += values.JxW(q) / step_size *
                     std::abs(dot(state.B[q] - state.magnetic[q].remanence, state.H[q]));
    }
    integrals.assign(values.n_functions(), 0.0);
    values.integrate_values(force, integrals);
    values.integrate_curls(minus_E, integrals);
    space.add(load, cell, integrals);
  });
  return {own, stiffness};
}

solvers::Residual StepEquation::residual(const fem::Field &H)
{
  assert(start != nullptr);
  MPI_Comm comm = space.comm();
  solvers::Residual result{.load = source_load ? *source_load : space.zero_vectors()};
  const auto [own, stiffness] = add_visited_cells(H, result.load);
  last_powers = {.dissipation = parallel::sum(comm, own.dissipation),
                 .leakage = parallel::sum(comm, own.leakage),
                 .storage = parallel::sum(comm, own.storage)};
  if (laws.has_superconductor()) {
    plain_mass.add_product(-1 / step_size, H, *start, result.load);
    if (!plain_storage)
      plain_storage = plain_mass.square(H) / step_size;
    const auto [dissipation, defect] = supercurrents.add_load(H, result.load);
    last_powers.dissipation += dissipation;
    last_powers.storage += *plain_storage;
    result.defect = defect;
    result.is_linear = defect && !laws.media().any_saturates();
  }
  result.scale = scale_of(last_powers);
  result.round_off = round_off_by_stiffness * parallel::max(comm, stiffness);
  return result;
}

double StepEquation::relative_leakage() const
{
  const double leakage = last_powers.leakage;
  return leakage == 0 ? 0 : leakage / (scale_of(last_powers) + storage_change.value_or(0));
}

// A step is solved again if the temperature has changed, and then starts near its solution.
void StepEquation::iterate(solvers::Newton &newton, fem::Field &H,
                           const std::function<void()> &pause)
try {
  if (const bool is_repeat = std::exchange(solved_time, std::nullopt) == end_time;
      laws.has_superconductor())
    supercurrents.begin_settling(is_repeat ? H : *levels.front().solution);
  newton.solve(H, pause);
  supercurrents.end_settling();
  solved_time = end_time;
} catch (...) {
  supercurrents.end_settling();
  throw;
}

void StepEquation::solve(solvers::Newton &newton, fem::Field &H, const std::function<void()> &pause)
{
  iterate(newton, H, pause);
  if (relative_leakage() <= slight_leakage)
    return;
  set_stiffness_limit(greatest_stiffness);
  iterate(newton, H, pause);
  if (relative_leakage() > greatest_leakage)
    throw ConvergenceError(fmt::format(
        "a material that carries current is too resistive for double precision: resistivity "
        "step / (mu h^2) exceeds {:g}, for the cell width h.\n{}",
        greatest_stiffness, advice().round_off.cure));
}

void StepEquation::fill_coefficients(fem::CellCoefficients &coefficients) const
{
  const double curl_factor = matrices.factor(step_size), mass_factor = curl_factor / step_size;
  for (int q = 0; q < std::ssize(state.J); ++q) {
    if (state.has_scalar_permeability)
      coefficients.beta.push_back(mass_factor * state.permeability[q]);
    else
      coefficients.beta_tensor.push_back(
          scaled(mass_factor, inverse(state.magnetic[q].derivative(state.B[q]))));
    if (state.is_uniform && q > 0)
      continue;
    if (!state.excess.empty())
      coefficients.alpha_tensor.push_back(
          scaled(curl_factor, state.conduction[q].derivative(state.J[q]) + state.excess[q]));
    else
      coefficients.alpha.push_back(curl_factor * state.conduction[q].ohmic_resistivity);
  }
  fem::merge_if_equal(coefficients.beta);
  fem::merge_if_equal(coefficients.alpha);
}

std::vector<int> StepEquation::linearise(const fem::Field &H)
{
  supercurrents.linearise(H);
  const auto coefficients = [&](const fem::CellValues &cell, fem::CellCoefficients &samples) {
    state.evaluate(cell, H);
    state.limit_resistivity(cell, step_size, limit);
    fill_coefficients(samples);
  };
  return matrices.update(step_size, limit, coefficients, supercurrents);
}

solvers::Line StepEquation::line(const fem::Field &H, const fem::Field &direction,
                                 double slope_at_start, MPI_Comm comm)
{
  std::vector<double> coefficients;
  std::vector<Vector3> change, curl;

  SlopeTerms<MagneticLaw, &MagneticLaw::flux_density> iron;
  double storage = 0; // (mu direction, direction) / step, with the differential mu
  double growth = 0;  // the derivative of the slope by s, from the linear laws
  for_each_cell_of(visited, values, [&](int cell) {
    state.evaluate(values, H);
    state.limit_resistivity(values, step_size, limit);
    space.gather(direction, cell, coefficients);
    values.values(coefficients, change);
    values.curls(coefficients, curl);
    const bool saturates = laws.media()[state.material].saturates();
    for (int q = 0; q < values.n_points(); ++q) {
      const double weight = values.JxW(q);
      const Vector3 flux =
          state.has_scalar_permeability
              ? state.permeability[q] * change[q]
              : product(inverse(state.magnetic[q].derivative(state.B[q])), change[q]);
      const double stored = weight / step_size * dot(flux, change[q]);
      storage += stored;
      if (saturates)
        iron.add(state.magnetic[q], state.magnetic.sharing(), weight / step_size, state.H[q],
                 change[q]);
      else
        growth += stored;
      growth += weight * state.conduction[q].ohmic_resistivity * dot(curl[q], curl[q]);
      if (!state.excess.empty())
        growth += weight * dot(curl[q], product(state.excess[q], curl[q]));
    }
  });

  const double plain = plain_mass.square(direction) / step_size;
  storage = parallel::sum(comm, storage) + plain;
  storage_change = storage_change.value_or(storage);
  return {.slope =
              [=, superconductors = supercurrents.rise(H, direction),
               iron = std::move(iron)](double s) {
                return slope_at_start + s * plain +
                       parallel::sum(comm, s * growth + superconductors(s) + iron.rise(s));
              },
          .scale = storage};
}

} // namespace curlew::physics::magnetic_field
