#include <curlew/driver/sweep.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/probes.h>

#include <fmt/format.h>

#include <filesystem>
#include <utility>

namespace curlew::driver {
namespace {

/// Appends rows to one of the results' tables, with the value of the parameter in front. They reach
/// their file at once, so that they outlast a run that is killed.
void append_rows(const std::string &stem, results::Table more, const std::string &parameter,
                 double value, Results &results, const Output &output)
{
  results::Table &table = results.tables[stem];
  const std::size_t n_written = table.rows.size();
  table.columns = std::move(more.columns);
  table.columns.insert(table.columns.begin(), parameter);
  for (std::vector<double> &row : more.rows) {
    row.insert(row.begin(), value);
    table.rows.push_back(std::move(row));
  }
  output.write_table(stem, table, n_written);
}

/// Lists the frames if there are several, and returns the name of the file that ParaView opens.
std::filesystem::path list_frames(MPI_Comm comm, const std::filesystem::path &folder,
                                  std::span<const results::Frame> frames)
{
  std::filesystem::path first = frames.front().file.filename();
  if (frames.size() == 1)
    return first;
  results::Series(comm, folder / "fields").write(frames);
  return first.extension() == ".xdmf" ? "fields.xdmf" : "fields.pvd";
}

} // namespace

void Sweep::solve_on_mesh(const Context &context, Output &output,
                          std::vector<bddc::SubdomainVectors> start, Outcome &outcome)
{
  output.refuse_to_resume();
  const results::Options &options = context.settings.output;
  results::Probes probes(space(), options);
  const Plan plan = prepare(context);
  output.start(Output::Earlier::kept_until_the_end);

  Results &results = outcome.results;
  results.summary = summarise_sizes(space(), context.settings);
  std::vector<results::Frame> frames;
  results::EncodedGeometry geometry;
  const bool is_series = plan.values.size() > 1;

  try {
    for (const double value : plan.values) {
      Stage stage = solve(value, context, results.summary, std::exchange(start, {}));
      if (context.settings.adaptation.needs_cell_errors()) {
        stage.quantities = with_estimate(space(), std::move(stage.quantities), stage.errors);
        outcome.errors.resize(stage.errors.size());
        for (std::size_t cell = 0; cell < stage.errors.size(); ++cell)
          outcome.errors[cell] += stage.errors[cell] / static_cast<double>(plan.values.size());
        outcome.row = stage.row;
      }
      if (outcome.fields.empty())
        outcome.fields = std::move(stage.solutions);
      const auto scope = context.timings.measure(results::Phase::output);
      append_rows(plan.table, stage.row, plan.parameter, value, results, output);
      for (auto &[stem, table] : probes.tables(stage.field, stage.quantities))
        append_rows(stem, std::move(table), plan.parameter, value, results, output);
      if (!output.has_folder() || !options.fields)
        continue;
      const std::string stem =
          is_series ? fmt::format("{}_{:04}", plan.parameter, frames.size() + 1) : "solution";
      frames.push_back({value, results::write_solution(output.drafts() / stem, space(), stage.field,
                                                       stage.quantities, options,
                                                       is_series ? &geometry : nullptr)});
    }
  } catch (const ConvergenceError &) {
    outcome.failure = std::current_exception();
  }

  if (!frames.empty())
    outcome.complete = [&, this, frames] {
      context.log.info(
          "Fields: {}",
          (output.target() / list_frames(space().comm(), output.drafts(), frames)).string());
    };
}

} // namespace curlew::driver
