#include "assembly.h"
#include "doubtful_walls.h"
#include "gradient_part.h"
#include "physics/common/linear_solve.h"
#include "physics/common/source_checks.h"

#include <curlew/driver/stationary.h>
#include <curlew/fem/data.h>
#include <curlew/parallel/errors.h>

namespace curlew::physics::curl_curl {
namespace {

using results::Phase;

constexpr const char *round_off_cure =
    "Raise the smallest Beta, or set it to 0 if the Source has no divergence there.";

/// The fields u, curl_u, alpha and beta. The field region follows if `regions` has the number of
/// each cell's region.
results::Quantities quantities_of(const fem::Space &space, const Problem &problem,
                                  std::vector<int> regions)
{
  const bool with_regions = parallel::any(space.comm(), !regions.empty());
  results::Quantities quantities;
  quantities.fields = {{"u", 3}, {"curl_u", 3}, {"alpha"}, {"beta"}};
  if (with_regions)
    quantities.fields.push_back({"region"});
  quantities.append = [&space, &problem, labels = std::move(regions)](const results::Sample &sample,
                                                                      std::vector<double> &values) {
    const auto &material = problem.materials[space.mesh().materials[sample.cell]];
    values.insert(values.end(), sample.value.begin(), sample.value.end());
    values.insert(values.end(), sample.curl.begin(), sample.curl.end());
    values.insert(values.end(), {material.alpha(sample.inside), material.beta(sample.inside)});
    if (!labels.empty())
      values.push_back(labels[sample.cell]);
  };
  return with_cell_labels(space, std::move(quantities));
}

void log_integrals(const results::Json &entries, results::Log &log)
{
  log.info("Work, the integral of f . u: {:.9g}", entries["work"].get<double>());
  if (entries.contains("errors"))
    log.info("Errors in L2: {:.4e} of u, {:.4e} of curl u", entries["errors"]["l2"].get<double>(),
             entries["errors"]["curl"].get<double>());
}

results::Table row_of(const results::Json &entries)
{
  if (!entries.contains("errors"))
    return {{"work"}, {{entries["work"].get<double>()}}};
  return {{"work", "error_l2", "error_curl"},
          {{entries["work"].get<double>(), entries["errors"]["l2"].get<double>(),
            entries["errors"]["curl"].get<double>()}}};
}

class Simulation : public driver::Stationary {
public:
  Simulation(const Problem &the_problem, const mesh::Mesh &mesh, const driver::Context &context)
      : problem(the_problem), edges(field_space(mesh, problem.data, context))
  {
  }

  const fem::Space &space() const override { return edges; }

  void check(const driver::Context &context) override
  {
    check_data(edges, problem);
    examine_source(context);
  }

  fem::System typical_system(const driver::Context &context) override
  {
    examine_source(context);
    const auto scope = context.timings.measure(Phase::assembly);
    return assemble(edges, problem,
                    gradients ? gradients->remaining_load() : source_load(problem.data.source),
                    solvers::needs_mass(context.settings.solver));
  }

private:
  void examine_source(const driver::Context &context)
  {
    context.timings.measure(Phase::assembly, [&] {
      warn_if_missed(edges, problem.data.source, {}, context.log);
      gradients = GradientPart::where_needed(edges, problem, context);
    });
  }

  void prepare(const driver::Context &context) override { system = typical_system(context); }

  driver::Solution solve(const driver::Context &context, bddc::SubdomainVectors start) override
  {
    driver::Solution solution;
    results::Summary &summary = solution.results.summary;
    summary = driver::summarise_sizes(edges, context.settings);
    std::vector<int> regions;
    try {
      LinearSolve linear(edges.comm(), system.subdomains, {.cure = round_off_cure}, context);
      if (gradients)
        start.clear(); // It includes the gradient part, which is added below.
      linear.run(system.load, std::move(start), system.solution.free, solution.results);

      regions = linear.solver().regions();
      if (gradients)
        context.timings.measure(Phase::solve, [&] { gradients->add_to(system.solution); });
    } catch (const ConvergenceError &error) {
      solution.failure = error.what();
    }
    system.subdomains = std::vector<bddc::Subdomain>(); // makes room for the output
    gradients.reset();

    const auto scope = context.timings.measure(Phase::output);
    summary.entries = work_and_errors(edges, system.solution, problem.data);
    if (!solution.failure)
      log_integrals(summary.entries, context.log);
    solution.row = row_of(summary.entries);
    solution.field = std::move(system.solution);
    solution.quantities = quantities_of(edges, problem, std::move(regions));
    return solution;
  }

  fem::StateSampler sampler_of(const fem::Field &field) const override
  {
    return state_sampler(problem, field);
  }

  const Problem &problem;
  fem::Space edges;
  std::unique_ptr<GradientPart> gradients; ///< empty if the solve for u finds it well enough
  fem::System system;
};

} // namespace

std::unique_ptr<driver::Simulation> Problem::discretise(const mesh::Mesh &mesh,
                                                        const driver::Context &context) const
{
  warn_of_doubtful_walls(mesh, data, context.log);
  return std::make_unique<Simulation>(*this, mesh, context);
}

} // namespace curlew::physics::curl_curl
