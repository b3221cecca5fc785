// The Jacobian of the heat equation, and its solve. heat_residual.cc has the terms themselves.
#include "heat_equation.h"

#include <curlew/fem/data.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::thermal {
namespace {

/// The step of a difference quotient, relative to T.
constexpr double relative_increment = 1e-5;

/// In time, the matrix of an earlier solve serves for so many iterations.
constexpr int iterations_on_old_matrix = 3;

bool depends_on_T(const input::Expression &formula)
{
  return formula.depends_on(input::Variable::T);
}

/// Whether the matrix depends on anything but the size of the step.
bool has_changing_matrix(const Body &body)
{
  const auto changes_in_material = [](const materials::Material &material) {
    const materials::Thermal &own = material.thermal;
    return own.conductivity &&
           (std::ranges::any_of(own.conductivity->parts(), depends_on_T) ||
            std::ranges::any_of(own.conductivity->parts(), &input::Expression::depends_on_field) ||
            depends_on_T(own.source) || (own.density && depends_on_T(*own.density)) ||
            (own.specific_heat && depends_on_T(*own.specific_heat)));
  };
  const auto changes_on_surface = [](const Surface &surface) {
    return !surface.emissivity.is_zero() || depends_on_T(surface.transfer_coefficient) ||
           surface.transfer_coefficient.depends_on(input::Variable::t);
  };
  return std::ranges::any_of(body.materials, changes_in_material) ||
         std::ranges::any_of(body.options.surfaces, changes_on_surface);
}

} // namespace

HeatEquation::HeatEquation(const Body &the_body, const materials::Media &the_media,
                           const Effects &the_effects)
    : body(the_body), space(body.space), media(the_media), effects(the_effects),
      has_nonlinear_term(has_changing_matrix(body)), assembler(space, {.repeated = true}),
      values(space), face_values(space)
{
  capacities.reserve(body.materials.size());
  for (const materials::Material &material : body.materials)
    capacities.emplace_back(material.thermal);
  subdomains.reserve(space.n_subdomains());
  for (int s = 0; s < space.n_subdomains(); ++s)
    subdomains.push_back(space.outline(s));
}

void HeatEquation::set_step(const std::optional<HeatStep> &its_step, const fem::Field &T)
{
  step = its_step;
  last_residual.reset();
  given.include(T.fixed);
  parallel::collectively(space.comm(), [&] {
    for (const Face &face : body.faces) {
      const std::optional<input::Expression> &ambient = body.options.surfaces[face.surface].ambient;
      if (ambient && ambient->is_constant()) {
        given.include((*ambient)({}));
      } else if (ambient) {
        face_values.reinit(face.cell, face.face);
        for (int q = 0; q < face_values.n_points(); ++q)
          given.include(ambient_at(face, q));
      }
    }
  });
  given = given.on_all_ranks(space.comm());
}

solvers::Advice HeatEquation::advice() const
{
  return {.round_off = {.cure = "Lower the highest Thermal conductivity, or cool the body better."},
          .nonlinearity = "smooth the thermal properties and the Transfer coefficient",
          .keeps_constraints = true};
}

void HeatEquation::fill_coefficients(const fem::CellValues &cell, const fem::Field &T,
                                     fem::CellCoefficients &samples)
{
  evaluate(cell, T);
  const materials::Thermal &thermal = body.material_of(cell.cell()).thermal;
  const materials::AxisFormulas &conductivity = thermal.conductivity.value();
  for (int q = 0; q < cell.n_points(); ++q) {
    materials::Site site = site_in_cell(cell, q);
    const auto [x, y, z] = conductivity.at(site, input::Sign::positive);
    if (conductivity.is_isotropic())
      samples.alpha.push_back(x);
    else
      samples.alpha_tensor.push_back({x, y, z});

    double beta = 0;
    if (step && !lumps())
      beta = capacities[body.mesh.materials[cell.cell()]].at(site.point, site.T) / step->size;
    if (depends_on_T(thermal.source)) {
      const double source = thermal.source.at(site), increment = relative_increment * site.T;
      site.T += increment;
      beta += std::max(0.0, (source - thermal.source.at(site)) / increment);
    }
    samples.beta.push_back(beta);
  }
  fem::merge_if_equal(samples.alpha);
  fem::merge_if_equal(samples.alpha_tensor);
  fem::merge_if_equal(samples.beta);
}

// The slope of the flux by T must be positive. But beyond the peak of a boiling curve the flux
// falls with T, and natural convection starts without a slope. There a tenth of the secant stands
// in for the slope. That secant is taken at least a little above the ambient temperature.
void HeatEquation::add_surface_matrix(const Face &face, linalg::MatrixView matrix)
{
  const Surface &surface = body.options.surfaces[face.surface];
  if (surface.temperature || !surface.exchanges())
    return;
  face_values.reinit(face.cell, face.face);
  const fem::CellValues &basis = face_values.basis();
  gains.resize(face_values.n_points());
  basis.values(coefficients, std::span(gains));
  for (int q = 0; q < face_values.n_points(); ++q) {
    materials::Site site = site_at(face_values.point(q), gains[q]);
    const double ambient = ambient_at(face, q), excess = site.T - ambient;
    const double secant = conductance_of(surface, site, ambient);
    const double increment = relative_increment * site.T;
    site.T += increment;
    const double further = conductance_of(surface, site, ambient);
    site.T = std::max(site.T, 1.01 * ambient);
    const double least =
        (excess < ambient / 100 ? conductance_of(surface, site, ambient) : secant) / 10;
    const double slope = std::max(further + (further - secant) / increment * excess, least);
    for (int j = 0; j < matrix.columns; ++j)
      if (const double weight = face_values.JxW(q) * slope * basis.scalar(j, q); weight != 0)
        for (int i = j; i < matrix.rows; ++i)
          matrix(i, j) += weight * basis.scalar(i, q);
  }
}

std::vector<int> HeatEquation::linearise(const fem::Field &T)
{
  highest = range_of(space.comm(), T).high;
  const double size = step ? step->size : 0;
  const bool is_slow = std::max(++iterations, last_iterations) > iterations_on_old_matrix;
  if (assembled_size == size && (is_linear() || (step && !is_slow)))
    return {};

  std::vector<double> lumped; // the mean of capacity / size in each cell of a subdomain
  const auto add_diagonal_and_surfaces = [&](const fem::CellValues &cell,
                                             linalg::MatrixView matrix) {
    if (step && lumps()) {
      find_stores(cell);
      HeatCapacity &capacity = capacities[body.mesh.materials[cell.cell()]];
      double &mean = lumped.emplace_back();
      for (int i = 0; i < matrix.rows; ++i) {
        const double beta = capacity.at(stores.points[i], bounded(coefficients[i])) / size;
        matrix(i, i) += stores.volumes[i] * beta;
        mean += beta / matrix.rows;
      }
    }
    for (const Face &face : body.faces_of(cell.cell()))
      add_surface_matrix(face, matrix);
  };
  assembled_size.reset(); // in case a formula fails
  parallel::collectively(space.comm(), [&] {
    for (int s = 0; s < space.n_subdomains(); ++s) {
      lumped.clear();
      assembler.assemble(
          s, subdomains[s],
          [&](const fem::CellValues &cell, auto &samples) { fill_coefficients(cell, T, samples); },
          add_diagonal_and_surfaces);
      for (std::size_t k = 0; k < lumped.size(); ++k) {
        bddc::Coefficient &beta = subdomains[s].cells[k].beta;
        beta = {beta.min + lumped[k], beta.max + lumped[k], beta.mean + lumped[k]};
      }
    }
  });
  assembled_size = size;
  std::vector<int> all(subdomains.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

// No iteration more than doubles the highest temperature, since formulas hold only within a range.
// A boiling curve allows several steady states, and short steps find the one that is nearest.
double HeatEquation::longest_change() const
{
  if (step ||
      std::ranges::none_of(body.options.surfaces, depends_on_T, &Surface::transfer_coefficient))
    return highest;
  return std::max(highest - given.low, given.low / 100) / 4;
}

void HeatEquation::find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                                  double forcing, bddc::SubdomainVectors &direction)
{
  if (!is_linear() && highest > absurd_temperature)
    throw ConvergenceError(fmt::format(
        "the temperature runs away beyond {:g} K: more heat is made than the surfaces "
        "can take away{}.\nCool the body better, or lower the drive or the Heat source.",
        absurd_temperature, step ? "" : ", so there is no steady state"));
  solve(residual.load, direction, forcing);
  Range change;
  change.include(direction);
  change = change.on_all_ranks(space.comm());
  const double largest = std::max(-change.low, change.high);
  is_damped = !is_linear() && largest > longest_change();
  if (is_damped)
    linalg::scale(direction, longest_change() / largest);
}

solvers::Line HeatEquation::line(const fem::Field &T, const fem::Field &direction,
                                 double slope_at_start, MPI_Comm comm)
{
  if (is_linear())
    return {.slope = [](double) { return 0.0; }, .scale = std::abs(slope_at_start)};

  // A cold spot has so little heat capacity that the energy would overlook it.
  double local = 0;
  for (std::size_t s = 0; s < T.free.size(); ++s)
    for (std::size_t k = 0; k < T.free[s].size(); ++k)
      local = std::max(local, std::abs(direction.free[s][k]) / bounded(T.free[s][k]));

  const auto slope =
      [this, slope_at_start,
       true_slope = NonlinearEquation::line(T, direction, slope_at_start, comm).slope](double s) {
        try {
          const double value = true_slope(s);
          return value < 0 && s >= (is_damped || !step ? 1 : 4) ? 0 : value;
        } catch (const InputError &error) { // This step is too long, and a shorter one may do.
          range_error = error.what();
          return -slope_at_start;
        }
      };
  return {.slope = slope,
          .scale = is_damped ? 0 : std::abs(slope_at_start),
          .local_correction = parallel::max(comm, local)};
}

void HeatEquation::solve(solvers::Newton &newton, fem::Field &T)
{
  range_error.clear();
  // A solve may have to be repeated for two reasons. It may find a sink, which lowers the bound on
  // the T of the formulas. And it is accurate only relative to its own change of T, which from a
  // poor guess may leave the flows out of balance.
  constexpr int most_solves = 3;
  constexpr double acceptable_imbalance = 1e-4;
  for (int count = 0; count < most_solves; ++count) {
    const double bound = lowest_temperature();
    last_residual.reset();
    // One fresh matrix after a slow solve is enough.
    last_iterations = last_iterations > iterations_on_old_matrix ? 0 : iterations;
    iterations = 0;
    try {
      newton.solve(T);
    } catch (const ConvergenceError &error) {
      assembled_size.reset();
      throw ConvergenceError(fmt::format("in the heat equation, {}",
                                         range_error.empty() ? error.what() : range_error));
    }
    residual(T); // This updates the flows.
    if (bound == lowest_temperature() && (step || last_flows.imbalance() < acceptable_imbalance))
      return;
  }
}

} // namespace curlew::physics::thermal
