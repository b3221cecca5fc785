#include "recorder.h"

#include <curlew/driver/output.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/csv.h>
#include <curlew/results/files.h>
#include <curlew/results/own_files.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cassert>
#include <charconv>
#include <cmath>

namespace curlew::driver {
namespace {

namespace fs = std::filesystem;

constexpr int frames_per_run = 20; // unless Output/Field interval is given
constexpr std::string_view frame_prefix = "step_";

/// The step whose fields a file holds, if it is one of the files that Curlew wrote for a frame.
std::optional<GlobalIndex> step_of(const fs::path &file)
{
  const std::string name = file.filename().string();
  if (!name.starts_with(frame_prefix))
    return std::nullopt;
  GlobalIndex step = 0;
  const auto [end, error] =
      std::from_chars(name.data() + frame_prefix.size(), name.data() + name.size(), step);
  const bool is_frame = error == std::errc() && *end == '.' &&
                        results::is_own_file(file.parent_path().parent_path(), "fields/" + name);
  return is_frame ? std::optional(step) : std::nullopt;
}

} // namespace

Recorder::Recorder(const Output &output, const fem::Space &the_space, const Settings &the_settings,
                   const solvers::Stepper &the_stepper, Observables the_observables,
                   solvers::Record earlier)
    : folder(output.target()), space(the_space), settings(the_settings), stepper(the_stepper),
      observables(std::move(the_observables)), record(std::move(earlier)),
      probes(space, settings.output), series(space.comm(), folder / "fields")
{
  record.parameters = output.to_solve().as_used;
  choose_columns();
}

void Recorder::choose_columns()
{
  assert(observables.n_optional_columns <= observables.columns.size());
  std::vector<std::string> columns = {"time", "step_size", "newton_iterations", "linear_iterations",
                                      "coarse_size"};
  columns.insert(columns.end(), observables.columns.begin(), observables.columns.end());
  if (stepper.state().scheme.order == 2)
    columns.emplace_back(solvers::step_order_column);
  if (record.history.rows.empty())
    record.history.columns = columns;
  else if (record.history.columns.size() < columns.size())
    columns.resize(columns.size() - observables.n_optional_columns);
  if (record.history.columns != columns)
    throw InputError(fmt::format(
        "the checkpoint {} is from a run with other materials, or another kind of drive.\n"
        "Its history has the columns {}.\nResume with the parameters.prm beside it, or choose "
        "another folder with --output.",
        checkpoint_file(folder).string(), fmt::join(record.history.columns, ", ")));
}

std::vector<double> Recorder::row(const solvers::NewtonEffort &effort) const
{
  const solvers::TimeState &state = stepper.state();
  const std::vector<double> measured = observables.measure(state);
  assert(measured.size() == observables.columns.size());
  std::vector<double> values = {state.time, state.last_step, static_cast<double>(effort.iterations),
                                static_cast<double>(effort.linear_iterations),
                                effort.per_solve(effort.coarse_unknowns)};
  values.insert(values.end(), measured.begin(), measured.end());
  if (state.scheme.order == 2)
    values.push_back(state.last_order);
  values.resize(record.history.columns.size());
  return values;
}

void Recorder::start()
{
  if (folder.empty())
    return;
  const solvers::TimeState &state = stepper.state();
  if (state.steps > 0)
    saved_step = state.steps;
  results::write_file(space.comm(), folder / "history.csv", results::csv_text(record.history));
  probes.start(folder, observables.quantities, state.time);
  if (parallel::rank(space.comm()) == 0)
    remove_later_frames();
  list_frames();
}

void Recorder::remove_later_frames() const
{
  // A frame that cannot be removed is listed nowhere, and so does no harm.
  std::error_code ignored;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder / "fields", ignored))
    if (step_of(entry.path()) > stepper.state().steps)
      fs::remove(entry.path(), ignored);
  for (const char *list : {"fields.pvd", "fields.xdmf"})
    fs::remove(folder / list, ignored);
}

void Recorder::add_step(const solvers::NewtonEffort &effort)
{
  const solvers::TimeState &state = stepper.state();
  record.history.rows.push_back(row(effort));
  if (folder.empty())
    return;
  results::append_to_file(space.comm(), folder / "history.csv",
                          results::csv_row(record.history.rows.back()));
  probes.append(folder, state.time, state.solution, observables.quantities);
  if (frame_is_due())
    add_frame();
  if (checkpoint_is_due())
    save_checkpoint();
}

bool Recorder::frame_is_due() const
{
  if (!settings.output.fields)
    return false;
  const solvers::TimeState &state = stepper.state();
  if (stepper.has_ended())
    return true;
  if (const auto interval = settings.output.field_interval)
    return state.steps % *interval == 0;
  const auto frames_until = [&](double time) {
    return std::floor(frames_per_run * time / settings.time.end + 1e-6);
  };
  return frames_until(state.time) > frames_until(state.time - state.last_step);
}

void Recorder::add_frame()
{
  const solvers::TimeState &state = stepper.state();
  results::create_folder(space.comm(), folder / "fields");
  const fs::path file = results::write_solution(
      folder / "fields" / fmt::format("{}{:06}", frame_prefix, state.steps), space, state.solution,
      observables.quantities, settings.output, &geometry);
  record.frames.push_back({state.time, "fields" / file.filename()});
  list_frames();
}

void Recorder::list_frames()
{
  std::vector<results::Frame> frames = record.frames;
  for (results::Frame &frame : frames)
    frame.file = folder / frame.file;
  series.write(frames);
}

bool Recorder::checkpoint_is_due() const
{
  const auto interval = settings.time.checkpoint_interval;
  const std::chrono::duration<double, std::ratio<60>> minutes =
      results::Timings::Clock::now() - saved_at;
  return (interval && stepper.state().steps % *interval == 0) ||
         parallel::any(space.comm(), minutes.count() >= settings.time.checkpoint_minutes);
}

void Recorder::save_checkpoint()
{
  if (folder.empty() || saved_step == stepper.state().steps)
    return;
  probes.flush(folder);
  solvers::write_checkpoint(checkpoint_file(folder), space, stepper.named_state(), record);
  saved_step = stepper.state().steps;
  saved_at = results::Timings::Clock::now();
}

} // namespace curlew::driver
