#include "resumption.h"

#include <curlew/driver/case.h>
#include <curlew/input/definitions.h>
#include <curlew/input/document.h>
#include <curlew/input/file.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

namespace curlew::driver {
namespace {

using FileChecksums = std::map<std::string, std::uint64_t>; ///< by the key that names the file

constexpr const char *initial_field_key = "Time/Initial field";

/// The name under which a checkpoint records the files that a key's file includes.
std::string includes_of(const std::string &key)
{
  return key + " includes";
}

/// A checkpoint of format 1 lacks the parameters, so they are read from the file beside it. Such a
/// run always started from a zero field.
std::string parameters_of_format_1(MPI_Comm comm, const std::filesystem::path &folder)
{
  std::ostringstream content;
  if (parallel::rank(comm) == 0)
    content << std::ifstream(folder / "parameters.prm").rdbuf();
  std::string text = content.str();
  parallel::broadcast(comm, text);
  return text.empty() ? text : fmt::format("set {} = zero\n{}", initial_field_key, text);
}

/// The value of each key, by its full name. Empty if the text is no parameter file.
std::map<std::string, std::string> values_of_keys(const std::string &parameters)
try {
  std::map<std::string, std::string> values;
  for (input::Statement &statement : input::parse_document(parameters).statements)
    if (statement.key) {
      statement.section.push_back(*statement.key);
      values[input::join(statement.section, "/")] = input::join(statement.values, ",");
    }
  return values;
} catch (const InputError &) {
  return {};
}

/// Whether a key is part of the physics. The mesh and the order do not count here, because reading
/// the checkpoint already refuses another mesh or element.
bool is_physical(const std::string &key)
{
  const auto starts_with = [&](const char *prefix) { return key.starts_with(prefix); };
  return key == initial_field_key ||
         std::ranges::none_of(std::array{"Mesh/", "Partition/", "Solver/", "Newton/", "Time/",
                                         "Output/", "Exact solution", "Order"},
                              starts_with);
}

/// The constant or the table that a key defines, if any.
std::string name_defined_by(const std::string &key)
{
  const std::vector<std::string> path = input::split(key, '/');
  if (path.size() > 1 && path.end()[-2] == "Constants")
    return path.back();
  return path.size() == 3 && path[0] == "Tables" ? path[1] : "";
}

/// The names that the physical keys use, directly or through constants. The empty name is among
/// them, and stands for the keys that define no name.
std::set<std::string> physical_names(const std::map<std::string, std::string> &values)
{
  std::set<std::string> names{""};
  for (std::size_t before = 0; before != names.size();) {
    before = names.size();
    for (const auto &[key, value] : values)
      if (is_physical(key) && names.contains(name_defined_by(key)) && !value.starts_with('/'))
        for (const std::string_view name : input::names_in(value))
          names.emplace(name);
  }
  return names;
}

/// The checksums of the files that the physical keys name, and of the files that those include. A
/// key names a file if its value in Case::as_used is an absolute path. Collective.
FileChecksums checksums_of_files(MPI_Comm comm, const Case &to_solve)
{
  FileChecksums checksums;
  for (const auto &[key, bytes] : to_solve.problem->included_files(comm))
    checksums[includes_of(key)] = solvers::crc32(bytes);
  for (const auto &[key, value] : values_of_keys(to_solve.as_used)) {
    const std::string file = input::unquote(value);
    if (!is_physical(key) || !file.starts_with('/') || !results::file_exists(comm, file))
      continue;
    checksums[key] =
        solvers::crc32(input::read_file(comm, file, [&, &name = key](std::string_view reason) {
          return fmt::format("{}: cannot read \"{}\": {}. Check the path.", name, file, reason);
        }));
  }
  return checksums;
}

std::string without_spaces(std::string text)
{
  std::erase_if(text, input::is_space);
  return text;
}

/// Whether the file of a key has changed. The answer is empty unless both runs have its checksum.
std::optional<bool> has_file_changed(const std::string &key, const FileChecksums &earlier,
                                     const FileChecksums &present)
{
  if (!earlier.contains(key) || !present.contains(key))
    return std::nullopt;
  return earlier.at(key) != present.at(key);
}

/// Notes what has changed since the checkpoint's run. A key that only one of the two runs has is
/// passed over. A file is compared by its content if the checkpoint has its checksum, so that it
/// may have been moved.
void compare_parameters(Resumption &resumption, const std::string &present,
                        const FileChecksums &files, results::Log &log)
{
  const auto earlier = values_of_keys(resumption.record.parameters);
  const auto &earlier_files = resumption.record.file_checksums;
  if (earlier.empty())
    log.info("The earlier parameters are not on record, and cannot be compared with these.");
  else if (earlier_files.empty() && !files.empty())
    log.info("The checkpoint has no record of its tables' content, so an edit would go unnoticed.");
  resumption.has_same_parameters = !earlier.empty();
  const auto values = values_of_keys(present);
  const std::set<std::string> names = physical_names(values);
  for (const auto &[key, value] : values) {
    const auto old = earlier.find(key);
    if (old == earlier.end())
      continue;
    if (has_file_changed(includes_of(key), earlier_files, files).value_or(false)) {
      resumption.has_same_parameters = false;
      resumption.changed_physics.push_back(
          fmt::format("{} names {}, and the files that it includes have changed", key, value));
    }
    const std::optional<bool> file_changed = has_file_changed(key, earlier_files, files);
    if (!file_changed.value_or(without_spaces(old->second) != without_spaces(value)))
      continue;
    resumption.has_same_parameters = false;
    if (!names.contains(name_defined_by(key)))
      continue;
    if (file_changed.has_value() && old->second == value)
      resumption.changed_physics.push_back(
          fmt::format("{} names {}, whose content has changed", key, value));
    else if (is_physical(key))
      resumption.changed_physics.push_back(
          fmt::format("{} was \"{}\" and is \"{}\"", key, old->second, value));
  }
}

} // namespace

Resumption find_resumption(const fem::Space &space, const Output &output, results::Log &log)
{
  Resumption from_the_start;
  if (output.has_folder())
    from_the_start.record.file_checksums = checksums_of_files(space.comm(), output.to_solve());
  if (!output.resumes())
    return from_the_start;
  const std::filesystem::path file = checkpoint_file(output.target());
  if (!results::file_exists(space.comm(), file)) {
    log.warning(
        fmt::format("there is no {} to resume, so the run starts at t = 0.", file.string()));
    return from_the_start;
  }

  solvers::Checkpoint checkpoint = solvers::read_checkpoint(file, space);
  Resumption resumption;
  resumption.state = solvers::from_named(std::move(checkpoint.state));
  if (!resumption.state)
    throw InputError(fmt::format("the checkpoint {} lacks a part of the state.\nTo start again, "
                                 "choose another folder with --output, or use --overwrite.",
                                 file.string()));
  log.info("Resuming from {}, after step {} at t = {:.6g} s", file.string(),
           resumption.state->steps, resumption.state->time);
  if (resumption.state->steps == 0)
    // No step is lost by starting again, and the initial field may have changed.
    return from_the_start;

  resumption.record = std::move(checkpoint.record);
  if (resumption.record.parameters.empty())
    resumption.record.parameters = parameters_of_format_1(space.comm(), output.target());
  const auto &files = from_the_start.record.file_checksums;
  compare_parameters(resumption, output.to_solve().as_used, files, log);
  resumption.record.file_checksums = files;
  if (!checkpoint.has_same_materials)
    resumption.changed_physics.emplace_back("some cells are of another material");
  return resumption;
}

void guard_physics(const Resumption &resumption, bool has_ended, const Output &output,
                   results::Log &log)
{
  if (resumption.changed_physics.empty())
    return;
  const std::string changes = fmt::format("the checkpoint {} is from a run with other physics: {}.",
                                          checkpoint_file(output.target()).string(),
                                          input::join(resumption.changed_physics, ";\n"));
  if (has_ended)
    throw InputError(changes + "\nIt has reached Time/End, so nothing would be solved with the new "
                               "values. Its files are left as they are.\nTo start again, choose "
                               "another folder with --output, or use --overwrite.");
  log.warning(changes + "\nThe results so far are those of the old values.");
}

} // namespace curlew::driver
