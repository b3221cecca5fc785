#include "coupling.h"

#include <curlew/input/text.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

device::Device with_state(device::Device device, const std::shared_ptr<State> &state)
{
  for (materials::Material &material : device.materials)
    material.state = state;
  return device;
}

/// The options of Newton's method for the heat equation. If the steps are adaptive, one that needs
/// many iterations is better shortened.
solvers::NewtonOptions newton_for_heat(const driver::Settings &settings, bool has_time)
{
  const int limit = has_time && settings.time.adaptive ? 25 : 200;
  return {.tolerance = settings.newton.tolerance,
          .max_iterations = std::min(settings.newton.max_iterations, limit),
          .linear_tolerance = {}};
}

/// The heat equation takes only the method and the factorisation from the user. The other keys of
/// the solver are for edge elements.
solvers::LinearOptions solver_for_heat(const solvers::LinearOptions &field_options)
{
  solvers::LinearOptions options;
  options.method = field_options.method;
  options.factorization = field_options.factorization;
  options.factorization_location = field_options.factorization_location;
  return options;
}

bool any_formula_needs_B(const materials::Material &material)
{
  return material.is_magnetoresistive() ||
         (material.has_temperature() && std::ranges::any_of(material.thermal.conductivity->parts(),
                                                            &input::Expression::depends_on_field));
}

} // namespace

Coupling::Coupling(const Options &options, const device::Device &as_read, const mesh::Mesh &mesh,
                   const driver::Context &run, bool has_time)
    : body(options, as_read.materials, mesh, run.settings.space.order),
      has_heat(body.space.n_dofs() > 0), state(std::make_shared<State>(body, initial_conditions())),
      device(with_state(as_read, state)), media(mesh.comm, device.materials),
      equation(body, media, effects), context(run),
      keeps_B(std::ranges::any_of(body.materials, any_formula_needs_B) ||
              (has_time && device.regime == device::Regime::harmonic)),
      newton(body.space, equation, newton_for_heat(context.settings, has_time),
             solver_for_heat(context.settings.solver), context.timings)
{
  effects.loss.resize(body.n_points());
  effects.B.resize(keeps_B ? body.n_points() : 0);
  if (!has_heat)
    return;
  if (!has_time)
    body.require_cooling();
  equation.given = range_of(mesh.comm, state->conditions().T);
  show(state->conditions());
  context.log.info("Heat: {} unknowns, coupled {}", body.space.n_dofs(),
                   acts_back() ? "both ways" : "one way, as no law of the field depends on them");
}

bool Coupling::acts_back() const
{
  for (int m = 0; m < media.size(); ++m)
    if (media.varies(m))
      return true;
  return false;
}

Conditions Coupling::initial_conditions() const
{
  const bool lags_B =
      std::ranges::any_of(body.materials, &materials::Material::is_magnetoresistive);
  return {body.initial_temperature(), std::vector<Vector3>(lags_B ? body.n_points() : 0)};
}

void Coupling::show(Conditions conditions)
{
  state->set(std::move(conditions), equation.lowest_temperature());
}

void Coupling::read_effects(const EffectsOf &effects_of, const fem::Space &space,
                            const fem::Field &solution, std::optional<double> frequency)
{
  const auto scope = context.timings.measure(results::Phase::assembly);
  const results::CellNumbers numbers_of = effects_of(solution);
  fem::CellValues values(space, body.quadratures);
  // A point has its loss, and then B or both parts of B.
  const std::size_t width = frequency ? 7 : 4;
  parallel::collectively(space.comm(), [&] {
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
      if (body.n_points(cell) == 0)
        continue;
      values.reinit(cell);
      const std::span<const double> numbers = numbers_of(values);
      assert(numbers.size() == width * body.n_points(cell));
      const materials::Material &material = body.material_of(cell);
      for (int q = 0; q < values.n_points(); ++q) {
        const std::span<const double> own = numbers.subspan(q * width, width);
        double loss = own[0];
        Vector3 B{own[1], own[2], own[3]};
        if (frequency && material.steinmetz)
          loss += material.stacking_factor *
                  material.steinmetz->loss_density(
                      *frequency,
                      media.phasor_in_material(body.mesh.materials[cell], media.site(values, q),
                                               2 * std::numbers::pi * *frequency,
                                               {B, {own[4], own[5], own[6]}}));
        for (int axis = 0; frequency && axis < 3; ++axis) // the root mean square
          B[axis] = std::hypot(B[axis], own[4 + axis]) / std::numbers::sqrt2;
        effects.loss[body.first_point(cell) + q] = loss;
        if (keeps_B)
          effects.B[body.first_point(cell) + q] = B;
      }
    }
  });
}

Conditions Coupling::solve_heat(const std::optional<HeatStep> &step, Conditions guess)
{
  for (int cell = 0; !guess.B.empty() && cell < body.mesh.n_cells(); ++cell)
    if (const std::size_t first = body.first_point(cell);
        body.material_of(cell).is_magnetoresistive())
      std::copy_n(&effects.B[first], body.n_points(cell), &guess.B[first]);
  if (has_heat) {
    equation.set_step(step, guess.T);
    equation.solve(newton, guess.T);
  }
  return guess;
}

void Coupling::check_data(const std::optional<double> &step_size)
{
  if (!has_heat)
    return;
  const fem::Field start = body.initial_temperature();
  fem::Field T = start;
  body.fix(T, step_size.value_or(0));
  const Range given = equation.given;
  equation.set_step(
      step_size ? std::optional(HeatStep{*step_size, *step_size, &start}) : std::nullopt, T);
  equation.residual(T);
  equation.given = given;
  equation.sink = -1;
}

void Coupling::check_lowest_temperature(const fem::Field &T, results::Log &log)
{
  constexpr double notable_undershoot = 0.9; // as a share of the lowest given temperature
  const double lowest = range_of(body.mesh.comm, T).low;
  if (equation.sink >= 0 && lowest <= 0)
    refuse(body.materials[equation.sink].thermal.source.location(),
           fmt::format("takes away more heat than there is: the temperature turns negative, and "
                       "falls to {:.4g} K.\nLet that sink vanish as T nears zero, or lessen it.",
                       lowest));
  if (equation.sink < 0 && lowest < notable_undershoot * equation.given.low &&
      !std::exchange(has_warned, true))
    log.warning(fmt::format(
        "the temperature undershoots to {:.4g} K{}, though nothing is colder than {:.4g} K. The "
        "cells are too coarse for a steep front of heat, and no law is evaluated below the latter."
        "\nRefine the mesh there, or let a jump of the temperature rise over some time.",
        lowest, lowest < 0 ? ", which is negative" : "", equation.given.low));
}

double Coupling::distance(const fem::Field &T, const fem::Field &other, const Range &range) const
{
  double largest = 0;
  for (std::size_t s = 0; s < T.free.size(); ++s)
    for (std::size_t k = 0; k < T.free[s].size(); ++k) {
      const double level =
          std::max(T.free[s][k], (equation.sink < 0 ? 1 : 0.1) * equation.given.low);
      largest = std::max(largest, std::abs(T.free[s][k] - other.free[s][k]) /
                                      std::clamp(range.high - range.low, level / 100, level));
    }
  return parallel::max(body.mesh.comm, largest);
}

double Coupling::distance(const Conditions &found, const Conditions &shown,
                          const Range &range) const
{
  constexpr double weak_field = 1e-3; // No resistivity notices a field below this, in tesla.
  std::array largest{0.0, weak_field};
  for (std::size_t k = 0; k < found.B.size(); ++k)
    largest = {std::max(largest[0], norm(found.B[k] - shown.B[k])),
               std::max(largest[1], norm(found.B[k]))};
  parallel::reduce<double>(body.mesh.comm, largest, MPI_MAX);
  return std::max(distance(found.T, shown.T, range), largest[0] / largest[1]);
}

// The secant through the last two changes tells the gain g of a round, and the weight 1 / (1 - g)
// would end at its fixed point. With g > 1 that point is unstable, and so is left behind.
Conditions Relaxation::next(MPI_Comm comm, Conditions shown, const Conditions &found)
{
  constexpr double least_weight = 0.01, greatest_weight = 50;
  bddc::SubdomainVectors change = found.T.free;
  linalg::add(change, -1, shown.T.free);
  if (last_change) {
    bddc::SubdomainVectors fall = *last_change;
    linalg::add(fall, -1, change);
    if (const double square = linalg::dot(comm, fall, fall); square > 0) {
      const double secant = weight * linalg::dot(comm, *last_change, fall) / square;
      runs_away = secant <= 0;
      weight =
          std::clamp(runs_away ? std::max(1.0, 2 * weight) : secant, least_weight, greatest_weight);
    }
  }

  // Beyond what a round has found, no temperature rises by more than the highest one, or falls by
  // more than half of its own.
  double length = weight;
  const double highest = range_of(comm, found.T).high;
  for (std::size_t s = 0; s < change.size(); ++s)
    for (std::size_t k = 0; k < change[s].size(); ++k)
      if (const double own = change[s][k]; own != 0)
        length = std::min(length, 1 + (own > 0 ? highest : std::abs(found.T.free[s][k]) / 2) /
                                          std::abs(own));
  weight = -parallel::max(comm, -length);

  linalg::add(shown.T.free, weight, change);
  for (std::size_t k = 0; k < shown.B.size(); ++k)
    shown.B[k] += std::min(weight, 1.0) * (found.B[k] - shown.B[k]);
  last_change = std::move(change);
  return shown;
}

} // namespace curlew::physics::thermal
