#include "assembly.h"
#include "physics/common/periodic_data.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace curlew::physics::curl_curl {
namespace {

void sample_material(const fem::Space &space, const Problem &problem, const fem::CellValues &values,
                     fem::CellCoefficients &samples)
{
  const auto &material = problem.materials[space.mesh().materials[values.cell()]];
  fem::sample(material.alpha, input::Sign::non_negative, values.points(), samples.alpha);
  fem::sample(material.beta, input::Sign::non_negative, values.points(), samples.beta);
  if (std::ranges::max(samples.beta) == 0 && std::ranges::max(samples.alpha) == 0)
    refuse(material.beta.location(),
           fmt::format("and Alpha are both zero at ({:.4g}), which leaves no equation there. Make "
                       "one of them positive.",
                       fmt::join(values.point(0), ", ")));
}

fem::Field boundary_data(const fem::Space &space, const Problem &problem)
{
  require_periodic_trace(space, problem.data.boundary_value, 0);
  fem::Field field = space.zero_field();
  parallel::collectively(space.comm(), [&] {
    if (!problem.data.boundary_value.is_zero())
      fem::BoundaryInterpolation(space).interpolate(
          fem::vector_function(problem.data.boundary_value), field);
  });
  return field;
}

} // namespace

fem::CellLoad source_load(const input::VectorExpression &source)
{
  return [f = fem::vector_function(source), is_constant = source.is_constant(),
          samples = std::vector<Vector3>()](const fem::CellValues &values,
                                            std::span<double> integrals) mutable {
    if (!is_constant || std::ssize(samples) != values.n_points()) {
      samples.resize(values.n_points());
      std::ranges::transform(values.points(), samples.begin(), std::cref(f));
    }
    values.integrate_values(samples, integrals);
  };
}

fem::System assemble(const fem::Space &space, const Problem &problem, const fem::CellLoad &load,
                     bool with_mass)
{
  const auto coefficients = [&](const fem::CellValues &values, fem::CellCoefficients &samples) {
    sample_material(space, problem, values, samples);
  };
  return fem::assemble_system(space, {.mass = with_mass}, coefficients, load,
                              boundary_data(space, problem));
}

fem::StateSampler state_sampler(const Problem &problem, const fem::Field &u)
{
  return [&, source = fem::vector_function(problem.data.source),
          coefficients = std::vector<double>(), own = std::vector<Vector3>(),
          curls = std::vector<Vector3>()](const fem::CellValues &values,
                                          std::span<fem::PointState> states) mutable {
    const Material &material = problem.materials[values.space().mesh().materials[values.cell()]];
    values.space().gather(u, values.cell(), coefficients);
    values.values(coefficients, own);
    values.curls(coefficients, curls);
    for (int q = 0; q < values.n_points(); ++q) {
      const Point &x = values.point(q);
      const double alpha = material.alpha(x), beta = material.beta(x);
      states[q] = {alpha * curls[q], source(x) - beta * own[q], alpha, beta,
                   alpha * dot(curls[q], curls[q]) + beta * dot(own[q], own[q])};
    }
  };
}

void check_data(const fem::Space &space, const Problem &problem)
{
  boundary_data(space, problem);
  const fem::VectorFunction source = fem::vector_function(problem.data.source);
  const fem::VectorFunction exact =
      fem::vector_function(problem.data.exact_solution.value_or(input::VectorExpression()));
  parallel::collectively(space.comm(), [&] {
    fem::CellValues values(space);
    fem::CellCoefficients samples;
    for (int cell = 0; cell < space.mesh().n_cells(); ++cell) {
      values.reinit(cell);
      sample_material(space, problem, values, samples);
      for (const Vector3 &point : values.points()) {
        source(point);
        exact(point);
      }
    }
  });
}

} // namespace curlew::physics::curl_curl
