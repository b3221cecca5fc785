#include "cycles.h"
#include "inquiry.h"
#include "memory.h"
#include "refinement.h"

#include <curlew/driver/timeless.h>
#include <curlew/fem/transfer.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <variant>

namespace curlew::driver {
namespace {

using results::Phase;

/// What the cycles have found, for the summary, adaptation.csv and the log.
class CycleRecord {
public:
  void add(const Outcome &outcome, double estimate, double seconds)
  {
    const results::Summary &summary = outcome.results.summary;
    results::Json entry = {{"cells", summary.cells},
                           {"dofs", summary.dofs},
                           {"iterations", summary.iterations},
                           {"estimate", estimate},
                           {"seconds", seconds}};
    entry.update(summary.entries);
    entries.push_back(std::move(entry));

    table.columns = {"cycle", "dofs", "iterations", "estimate"};
    table.rows.push_back(
        {double(table.rows.size()), double(summary.dofs), summary.iterations, estimate});
    for (std::size_t k = 0; k < outcome.row.columns.size(); ++k)
      if (outcome.row.columns[k] != "iterations") {
        table.columns.push_back(outcome.row.columns[k]);
        table.rows.back().push_back(outcome.row.rows[0][k]);
      }
  }

  /// Called after each cycle, so that the rows outlast a run that is killed.
  void write(const Output &output) const
  {
    output.write_table("adaptation", table, table.rows.size() - 1);
  }

  void report(Results &results, results::Log &log) const
  {
    results.summary.entries["adaptation"] = entries;
    if (table.rows.empty())
      return;
    results.tables["adaptation"] = table;
    constexpr int first_result = 4; // the column that follows those of the cycle itself
    log.info("\n{:>5} {:>11} {:>10} {:>9} {:>14}", "cycle", "unknowns", "iterations", "estimate",
             table.columns[first_result]);
    for (const std::vector<double> &row : table.rows)
      log.info("{:>5.0f} {:>11.0f} {:>10.3g} {:>9.3g} {:>14.7g}", row[0], row[1], row[2], row[3],
               row[first_result]);
  }

private:
  results::Json entries = results::Json::array();
  results::Table table;
};

/// Returns the refined mesh. If this cycle is the last, returns nothing and logs the reason.
std::optional<mesh::Mesh> next_mesh(const mesh::Mesh &mesh, int cycle, double estimate,
                                    std::span<const double> errors, const Case &to_solve,
                                    results::Log &log)
{
  const AdaptationOptions &options = to_solve.settings.adaptation;
  if (estimate <= options.tolerance.value_or(0)) {
    log.info("Adaptation has met its Tolerance.");
    return {};
  }
  std::string limit = "Cycles";
  if (cycle < options.cycles) {
    auto next = refine_within_limits(mesh, errors, *to_solve.kind, to_solve.settings);
    if (auto *fine = std::get_if<mesh::Mesh>(&next))
      return std::move(*fine);
    limit = std::get<std::string>(next);
  }
  if (options.tolerance)
    log.warning(fmt::format("Adaptation is stopped by {} at an estimate of {:.3g}, short of its "
                            "Tolerance of {:g}.",
                            limit, estimate, *options.tolerance));
  else
    log.info("Adaptation is stopped by {}.", limit);
  return {};
}

/// Estimates the uncertainty of the last cycle's results. The results themselves stay as they are,
/// so that they agree with the table of the cycles.
void add_uncertainty(const mesh::Mesh &mesh, const Case &to_solve, const Context &context,
                     Results &results)
{
  Inquiry inquiry(to_solve, context);
  inquiry.keep_own_results();
  inquiry.solve_variants(mesh);
  inquiry.report(inquiry.add(results.summary, 0), results);
}

} // namespace

void require_adaptable(const mesh::Mesh &mesh, const Settings &settings)
{
  const AdaptationOptions &options = settings.adaptation;
  mesh::require_refinable(mesh, options.cycles_location.describe());
  if (options.max_unknowns && count_unknowns(mesh, settings) > *options.max_unknowns)
    refuse(options.max_unknowns_location,
           fmt::format("is {}, and the first mesh has {:.0f} unknowns. Raise it, or start from a "
                       "coarser mesh.",
                       *options.max_unknowns, count_unknowns(mesh, settings)));
}

Results run_cycles(mesh::Mesh mesh, const Case &to_solve, const Context &context, Output &output)
{
  CycleRecord record;
  std::optional<fem::Transfer> last;
  for (int cycle = 0;; ++cycle) {
    const double start = MPI_Wtime();
    context.log.info("\nCycle {}: {} cells in {} subdomains, {:.0f} unknowns", cycle,
                     mesh.sizes.cells, mesh.n_subdomains, count_unknowns(mesh, context.settings));
    std::optional<mesh::Mesh> next;
    {
      const auto simulation = context.timings.measure(
          Phase::mesh, [&] { return to_solve.problem->discretise(mesh, context); });
      auto &timeless = dynamic_cast<Timeless &>(*simulation);
      auto guess = context.timings.measure(Phase::mesh, [&] {
        return last ? last->to(timeless.space()) : std::vector<bddc::SubdomainVectors>();
      });
      last.reset();
      Outcome outcome;
      timeless.solve_on_mesh(context, output, std::move(guess), outcome);

      if (!outcome.failure) {
        const double estimate = std::sqrt(parallel::sum(
            mesh.comm, std::accumulate(outcome.errors.begin(), outcome.errors.end(), 0.0)));
        context.log.info("Estimate of the error: {:.3g} of the energy norm", estimate);
        record.add(outcome, estimate, parallel::max(mesh.comm, MPI_Wtime() - start));
        record.write(output);
        next = context.timings.measure(Phase::mesh, [&] {
          return next_mesh(mesh, cycle, estimate, outcome.errors, to_solve, context.log);
        });
      }
      if (!next) {
        if (context.settings.finds_uncertainty && !outcome.failure)
          add_uncertainty(mesh, to_solve, context, outcome.results);
        record.report(outcome.results, context.log);
        return timeless.conclude(context, output, outcome);
      }
      last.emplace(timeless.space(), outcome.fields);
    }
    mesh = std::move(*next);
  }
}

} // namespace curlew::driver
