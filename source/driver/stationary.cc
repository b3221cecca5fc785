#include <curlew/driver/stationary.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/probes.h>

namespace curlew::driver {

void Stationary::solve_on_mesh(const Context &context, Output &output,
                               std::vector<bddc::SubdomainVectors> start, Outcome &outcome)
{
  output.refuse_to_resume();
  const results::Options &options = context.settings.output;
  const auto probes = std::make_shared<results::Probes>(space(), options);
  prepare(context);
  output.start(Output::Earlier::kept_until_the_end);

  Solution solution =
      solve(context, start.empty() ? bddc::SubdomainVectors() : std::move(start[0]));
  outcome.results = std::move(solution.results);
  if (solution.failure) {
    outcome.failure = std::make_exception_ptr(ConvergenceError(*solution.failure));
    return;
  }
  outcome.row = std::move(solution.row);
  const fem::Field &field = outcome.fields.emplace_back(std::move(solution.field));
  if (context.settings.adaptation.needs_cell_errors()) {
    const auto scope = context.timings.measure(results::Phase::mesh);
    outcome.errors = fem::estimate_errors(space(), std::array{sampler_of(field)});
    for (std::size_t cell = 0; cell < solution.further_errors.size(); ++cell)
      outcome.errors[cell] += solution.further_errors[cell];
    solution.quantities = with_estimate(space(), std::move(solution.quantities), outcome.errors);
  }

  outcome.complete = [&, this, probes, quantities = std::move(solution.quantities)] {
    outcome.results.tables.merge(probes->tables(field, quantities));
    if (!output.has_folder() || !options.fields)
      return;
    const std::filesystem::path file =
        results::write_solution(output.drafts() / "solution", space(), field, quantities, options);
    context.log.info("Fields: {}", (output.target() / file.filename()).string());
  };
}

} // namespace curlew::driver
