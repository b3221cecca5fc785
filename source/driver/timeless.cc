#include <curlew/driver/timeless.h>

namespace curlew::driver {

Results Timeless::run(const Context &context, Output &output)
{
  Outcome outcome;
  solve_on_mesh(context, output, {}, outcome);
  return conclude(context, output, outcome);
}

Results Timeless::conclude(const Context &context, Output &output, Outcome &outcome) const
{
  Results &results = outcome.results;
  results.summary.converged = !outcome.failure;
  context.timings.measure(results::Phase::output, [&] {
    outcome.complete();
    for (const auto &[stem, table] : results.tables)
      output.write_table(stem, table);
  });
  output.finish(results.summary, context.timings);
  if (outcome.failure)
    std::rethrow_exception(outcome.failure);
  return std::move(results);
}

} // namespace curlew::driver
