#include <curlew/input/command_line.h>
#include <curlew/results/files.h>
#include <curlew/results/summary.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace curlew::results {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

const char *name(bddc::Objects objects)
{
  constexpr std::array names = {"geometric", "physics", "relaxed"};
  return names.at(static_cast<int>(objects));
}

const char *name(bddc::Scaling scaling)
{
  constexpr std::array names = {"cardinality", "alpha", "beta", "omega", "deluxe"};
  return names.at(static_cast<int>(scaling));
}

/// A count is written without a decimal point, a mean with one.
Json count_or_mean(double value)
{
  return std::isfinite(value) && value == std::round(value) ? Json(std::llround(value))
                                                            : Json(value);
}

Json solver_entry(input::Method method, const std::optional<bddc::Report> &report)
{
  if (!report)
    return {{"method", method == input::Method::direct ? "direct" : "bddc"}};
  const auto &threshold = report->adaptive_threshold;
  return {{"method", "bddc"},
          {"objects", name(report->objects)},
          {"scaling", name(report->scaling)},
          {"perturbation", report->perturbation},
          {"adaptive_threshold", threshold ? Json(*threshold) : Json()},
          {"adaptive_constraints", report->adaptive_constraints},
          {"interface_size", report->interface_size},
          {"coarse_sizes", report->coarse_sizes}};
}

Json transient_entry(const TransientSummary &run)
{
  Json entry = {{"finished", run.finished},
                {"time", run.time},
                {"steps", run.steps},
                {"rejected_steps", run.rejected_steps},
                {"newton_iterations", run.newton_iterations},
                {"linear_iterations", run.linear_iterations},
                {"factored_subdomains", run.factored_subdomains},
                {"mean_coarse_size", run.mean_coarse_size},
                {"energy", run.energy}};
  if (const auto &loss = run.loss_per_cycle)
    entry["loss_per_cycle"] = {
        {"period", loss->period},
        {"from_half_period", loss->from_half_period},
        {"joule", loss->joule},
        {"magnetisation", loss->magnetisation ? Json(*loss->magnetisation) : Json()}};
  return entry;
}

Json seconds_entry(const Usage &usage)
{
  Json entry;
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase)
    entry[std::string(phase_names[phase])] = usage.seconds[phase];
  entry["total"] = usage.total_seconds;
  return entry;
}

} // namespace

void write_summary(MPI_Comm comm, const std::filesystem::path &folder, const Summary &summary)
{
  const auto &report = summary.bddc;
  const bool has_coarse_level = report && !report->coarse_sizes.empty();
  Json json = {{"format", format_version},
               {"version", input::version()},
               {"cells", summary.cells},
               {"dofs", summary.dofs},
               {"order", summary.order},
               {"subdomains", summary.subdomains},
               {"ranks", parallel::size(comm)},
               {"converged", summary.converged},
               {"iterations", count_or_mean(summary.iterations)},
               {"relative_residual", summary.relative_residual},
               {"condition_estimate", summary.condition_estimate},
               {"coarse_size", has_coarse_level ? report->coarse_size() : 0},
               {"levels", report ? report->levels() : 1},
               {"solver", solver_entry(summary.method, report)},
               {"work", summary.work}};
  if (summary.errors)
    json["errors"] = {{"l2", summary.errors->l2}, {"curl", summary.errors->curl}};
  if (summary.transient)
    json["transient"] = transient_entry(*summary.transient);
  json["seconds"] = seconds_entry(summary.usage);
  json["cpu_seconds"] = summary.usage.cpu_seconds;
  json["peak_memory_mb"] = {{"max", summary.usage.max_memory_mb},
                            {"sum", summary.usage.sum_memory_mb}};

  // A name from a mesh file need not be valid UTF-8.
  write_file(comm, folder / "summary.json",
             json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

std::string describe(const bddc::Report &report)
{
  std::string text =
      fmt::format("BDDC: {} objects, {} scaling, {}", name(report.objects), name(report.scaling),
                  report.perturbation ? "perturbed" : "unperturbed");
  if (report.adaptive_threshold)
    text += fmt::format(", {} adaptive constraints (threshold {:g})", report.adaptive_constraints,
                        *report.adaptive_threshold);
  return text + fmt::format("\n      {} interface unknowns, {} levels, coarse unknowns: {}",
                            report.interface_size, report.levels(),
                            fmt::join(report.coarse_sizes, ", "));
}

} // namespace curlew::results
