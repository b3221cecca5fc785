#include "inquiry.h"

#include <curlew/parallel/errors.h>

namespace curlew::driver {

std::optional<results::Json> Inquiry::solve(Variant variant, const mesh::Mesh &mesh)
{
  results::Log silent_log(mesh.comm, results::Log::Screen::off);
  Settings settings = context.settings;
  settings.adaptation = {};
  settings.output = {};
  const Context quiet{settings, silent_log, context.timings};
  Output no_files(mesh.comm, std::nullopt, to_solve, silent_log);

  std::unique_ptr<mesh::Mesh> opened;
  const auto simulation = context.timings.measure(results::Phase::mesh, [&] {
    if (!variant.opens_far_wall)
      return to_solve.problem->vary(variant, mesh, quiet);
    opened = to_solve.problem->open_far_wall(mesh, quiet);
    return opened ? to_solve.problem->vary(variant, *opened, quiet) : nullptr;
  });
  if (!simulation)
    return {};

  // Only the plain complement is solved again at the next order, where it starts from this
  // solution.
  const bool is_repeated = variant.is_complement && !variant.changes_far_wall();
  auto &timeless = dynamic_cast<Timeless &>(*simulation);
  Outcome outcome;
  std::vector<bddc::SubdomainVectors> guess;
  if (is_repeated && start)
    guess = std::exchange(start, {})->to(timeless.space());
  timeless.solve_on_mesh(quiet, no_files, std::move(guess), outcome);
  if (outcome.failure)
    std::rethrow_exception(outcome.failure);
  if (is_repeated)
    start.emplace(timeless.space(), outcome.fields);
  return std::move(outcome.results.summary.entries);
}

std::optional<results::Json> Inquiry::try_to_solve(Variant variant, const mesh::Mesh &mesh)
{
  std::string cause;
  try {
    return solve(variant, mesh);
  } catch (const InputError &error) {
    cause = error.what();
  } catch (const ConvergenceError &error) {
    cause = error.what();
  }
  // If the input is bad for every variant, the run's own solve will say so.
  context.log.info("The estimate must do without {}: {}",
                   variant.changes_far_wall() ? "the other far wall" : "the other potential",
                   cause.substr(0, cause.find('\n')));
  return {};
}

void Inquiry::solve_variants(const mesh::Mesh &mesh)
{
  if (!complement)
    complement = try_to_solve({.is_complement = true}, mesh);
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
  const bool is_complement = complement.has_value();
  auto results = try_to_solve({.is_complement = is_complement, .reverses_far_wall = true}, mesh);
  if (!results) { // A wall that returns a current or a flux can take no other condition.
    results = try_to_solve({.is_complement = is_complement, .opens_far_wall = true}, mesh);
    evidence.has_opened_wall = results.has_value();
  }
  if (results) {
    evidence.far_walls.push_back(std::move(*results));
    if (complement)
      evidence.far_walls.push_back(*complement);
  }
}

Appraisal Inquiry::add(const results::Summary &own, double share_left)
{
  if (evidence.far_walls.size() == 1)
    evidence.far_walls.push_back(own.entries);
  evidence.trials.push_back(
      {own.entries, std::exchange(complement, {}), share_left, context.settings.space.order});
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
