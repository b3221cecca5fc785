#include <curlew/input/command_line.h>
#include <curlew/results/files.h>
#include <curlew/results/report.h>
#include <curlew/results/summary.h>

#include <cmath>

namespace curlew::results {
namespace {

constexpr int format_version = 1;

/// A count is written without a decimal point, a mean with one.
Json count_or_mean(double value)
{
  return std::isfinite(value) && value == std::round(value) ? Json(std::llround(value))
                                                            : Json(value);
}

Json solver_entry(bool is_direct, const std::optional<bddc::Report> &report)
{
  if (!report)
    return {{"method", is_direct ? "direct" : "bddc"}};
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
               {"solver", solver_entry(summary.is_direct, report)}};
  if (!summary.has_solved)
    for (const char *key : {"relative_residual", "condition_estimate", "coarse_size", "levels"})
      json[key] = nullptr;
  json.update(summary.entries);
  json["warnings"] = summary.warnings;
  json["seconds"] = seconds_entry(summary.usage);
  json["cpu_seconds"] = summary.usage.cpu_seconds;
  json["peak_memory_mb"] = {{"max", summary.usage.max_memory_mb},
                            {"sum", summary.usage.sum_memory_mb}};

  // A name from a mesh file need not be valid UTF-8.
  write_file(comm, folder / "summary.json",
             json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

} // namespace curlew::results
