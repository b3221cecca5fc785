#include "projection.h"

#include <curlew/driver/stationary.h>
#include <curlew/fem/data.h>
#include <curlew/fem/functionals.h>
#include <curlew/input/schema.h>
#include <curlew/input/text.h>
#include <curlew/solvers/linear_solver.h>

namespace curlew::projection {
namespace {

class Simulation : public driver::Stationary {
public:
  Simulation(const input::VectorExpression &formula, const mesh::Mesh &mesh,
             const driver::Context &context)
      : f(fem::vector_function(formula)),
        edges(fem::make_space(mesh, context.settings.space, mesh::EntitySets(mesh.n_cells())))
  {
  }

  const fem::Space &space() const override { return edges; }

  void check(const driver::Context &context) override { typical_system(context); }

  fem::System typical_system(const driver::Context &context) override
  {
    const auto mass_alone = [](const fem::CellValues &, fem::CellCoefficients &cell) {
      cell.alpha = {0};
      cell.beta = {1};
    };
    const auto load = [&](const fem::CellValues &values, std::span<double> integrals) {
      std::vector<Vector3> samples(values.n_points());
      std::ranges::transform(values.points(), samples.begin(), std::cref(f));
      values.integrate_values(samples, integrals);
    };
    return fem::assemble_system(edges, {.mass = solvers::needs_mass(context.settings.solver)},
                                mass_alone, load, edges.zero_field());
  }

private:
  void prepare(const driver::Context &context) override { system = typical_system(context); }

  /// The equation has no curl, and the rest of it is f - u.
  fem::StateSampler sampler_of(const fem::Field &u) const override
  {
    return [&](const fem::CellValues &values, std::span<fem::PointState> states) {
      std::vector<double> coefficients;
      std::vector<Vector3> own;
      edges.gather(u, values.cell(), coefficients);
      values.values(coefficients, own);
      for (int q = 0; q < values.n_points(); ++q)
        states[q] = {
            .current = f(values.point(q)) - own[q], .beta = 1, .energy = dot(own[q], own[q])};
    };
  }

  driver::Solution solve(const driver::Context &context, bddc::SubdomainVectors /*start*/) override
  {
    const solvers::LinearOptions &options = context.settings.solver;
    solvers::LinearSolver solver(edges.comm(), system.subdomains, options);
    const linalg::Convergence convergence =
        solver.solve(system.load, system.solution.free,
                     {.tolerance = options.tolerance, .max_iterations = options.max_iterations});

    driver::Solution solution;
    if (!solvers::is_acceptable(convergence, options.tolerance))
      solution.failure = solvers::explain(convergence, options.tolerance);
    results::Summary &summary = solution.results.summary;
    summary = driver::summarise_sizes(edges, context.settings);
    summary.iterations = convergence.iterations;
    summary.entries["norm_squared"] = fem::work(edges, system.solution, f);
    solution.quantities.fields = {{"u", 3}};
    solution.quantities.append = [](const results::Sample &sample, std::vector<double> &values) {
      values.insert(values.end(), sample.value.begin(), sample.value.end());
    };
    solution.field = std::move(system.solution);
    return solution;
  }

  fem::VectorFunction f;
  fem::Space edges;
  fem::System system;
};

struct Problem : driver::Problem {
  input::VectorExpression formula;

  void declare(input::Schema &schema, const driver::Settings &) override
  {
    schema.add({}, {{"Projected field", formulas(formula), "The field f."}});
  }

  void complete(const driver::Settings &) override
  {
    if (formula.depends_on(input::Variable::t))
      refuse(formula.location(), "uses the time t, which a projection lacks.");
  }

  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override
  {
    return std::make_unique<Simulation>(formula, mesh, context);
  }
};

std::unique_ptr<driver::Problem> make(const input::Document &, const driver::Settings &)
{
  return std::make_unique<Problem>();
}

} // namespace

driver::Kind kind()
{
  return {.name = "projection", .equation = "u = f in the mean square", .make = make};
}

} // namespace curlew::projection
