#include "inquiry.h"

#include <curlew/parallel/errors.h>

namespace curlew::driver {

std::unique_ptr<Simulation> Problem::vary(Variant, const mesh::Mesh &, const Context &) const
{
  return nullptr;
}

std::optional<results::Json> Inquiry::solve(Variant variant, const mesh::Mesh &mesh)
{
  results::Log unheard(mesh.comm, results::Log::Screen::off);
  Settings settings = context.settings;
  settings.adaptation = {};
  settings.output = {};
  const Context quiet{settings, unheard, context.timings};
  Output nowhere(mesh.comm, std::nullopt, to_solve, unheard);
  const bool is_chained = variant.is_complement && !variant.reverses_far_wall;
  std::string cause;
  try {
    const auto simulation = context.timings.measure(
        results::Phase::mesh, [&] { return to_solve.problem->vary(variant, mesh, quiet); });
    if (!simulation)
      return {};
    auto &timeless = dynamic_cast<Timeless &>(*simulation);
    Outcome outcome;
    std::vector<bddc::SubdomainVectors> guess;
    if (is_chained && start)
      guess = std::exchange(start, {})->to(timeless.space());
    timeless.solve_on_mesh(quiet, nowhere, std::move(guess), outcome);
    if (outcome.failure)
      std::rethrow_exception(outcome.failure);
    if (is_chained)
      start.emplace(timeless.space(), outcome.fields);
    return std::move(outcome.results.summary.entries);
  } catch (const InputError &error) {
    cause = error.what();
  } catch (const ConvergenceError &error) {
    cause = error.what();
  }
  // If the input is bad for every variant, the run's own solve will say so.
  context.log.info("The estimate must do without {}: {}",
                   variant.reverses_far_wall ? "the other far wall" : "the other potential",
                   cause.substr(0, cause.find('\n')));
  return {};
}

void Inquiry::solve_variants(const mesh::Mesh &mesh)
{
  if (!complement)
    complement = solve({.is_complement = true}, mesh);
  if (!std::exchange(has_tried_far_wall, true))
    try_far_wall(mesh);
}

double Inquiry::take_back()
{
  Trial last = std::move(evidence.trials.back());
  evidence.trials.pop_back();
  complement = std::move(last.complement);
  leave_mesh();
  return last.share_left;
}

void Inquiry::try_far_wall(const mesh::Mesh &mesh)
{
  const Variant reversed{.is_complement = complement.has_value(), .reverses_far_wall = true};
  if (auto results = solve(reversed, mesh)) {
    evidence.far_walls.push_back(std::move(*results));
    if (complement)
      evidence.far_walls.push_back(*complement);
  }
}

Appraisal Inquiry::add(const results::Summary &own, double share_left)
{
  if (evidence.far_walls.size() == 1)
    evidence.far_walls.push_back(own.entries);
  evidence.trials.push_back({own.entries, std::exchange(complement, {}), share_left});
  return to_solve.problem->appraise(evidence);
}

void Inquiry::report(const Appraisal &appraisal, Results &results) const
{
  results.summary.entries = appraisal.entries;
  context.log.info("\nResults{}, with their estimated errors:",
                   evidence.trials.back().complement && !evidence.keeps_own
                       ? " as the mean of both potentials"
                       : "");
  to_solve.problem->report(results, context);
}

} // namespace curlew::driver
