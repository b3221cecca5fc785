#include "claims.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/own_files.h>

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace curlew::driver {

Claims::Claims(const Case &the_case, const Destination &destination)
    : to_solve(the_case), resumes(destination.resume),
      inputs(destination.parameter_files.begin(), destination.parameter_files.end())
{
  // The record of the parameters names each mesh and table by its absolute path, perhaps in quotes.
  std::istringstream lines(to_solve.as_used);
  for (std::string line; std::getline(lines, line);)
    if (const std::size_t sign = line.find("= "); sign != std::string::npos)
      if (std::string value = input::unquote(line.substr(sign + 2)); value.starts_with('/'))
        inputs.emplace_back(std::move(value));
}

bool Claims::is_input(const std::filesystem::path &file) const
{
  std::error_code absent;
  return std::ranges::any_of(
      inputs, [&](const std::filesystem::path &input) { return equivalent(input, file, absent); });
}

bool Claims::is_result(const std::string &name) const
{
  const Kind &kind = *to_solve.kind;
  const results::Options &options = to_solve.settings.output;
  if (name.starts_with("probe_"))
    return std::ranges::any_of(options.probes, [&](const results::Probe &probe) {
      return name == "probe_" + probe.name + ".csv";
    });
  if (name == "log.txt" || name == "summary.json")
    return true;
  if (name.starts_with("coils.s"))
    return kind.is_complex;
  if (name == "checkpoint.bin")
    return !resumes; // Resuming makes a stricter check of it.
  if (kind.has_time)
    return name == "history.csv" || name.starts_with("fields");
  if (name.ends_with(".csv"))
    return name == (kind.is_complex ? "frequencies.csv" : "convergence.csv") ||
           (name == "adaptation.csv" && to_solve.settings.adaptation.is_on());

  const bool is_frame_of_sweep = name.starts_with("frequency_") || name.starts_with("fields.");
  const bool is_in_hdf5 = name.ends_with(".h5") || name.ends_with(".xdmf");
  return options.fields == (is_in_hdf5 ? results::FieldFormat::hdf5 : results::FieldFormat::vtu) &&
         (name.starts_with("solution.") || (kind.is_complex && is_frame_of_sweep));
}

std::string Claims::parameters_name(const std::filesystem::path &folder) const
{
  const std::string usual = results::usual_parameters_name;
  std::error_code absent;
  const bool is_free = !exists(symlink_status(folder / usual, absent)) ||
                       (results::is_own_file(folder, usual) && !is_input(folder / usual));
  return is_free ? usual : results::other_parameters_name;
}

std::vector<std::string> Claims::existing_files(const std::filesystem::path &folder) const
{
  const std::string parameters = parameters_name(folder);
  std::vector<std::string> names = results::find_result_names(folder);
  std::erase_if(names,
                [&](const std::string &name) { return name != parameters && !is_result(name); });
  return names;
}

void Claims::require_own(const std::filesystem::path &folder) const
{
  for (const std::string &name : existing_files(folder)) {
    const bool is_read = is_input(folder / name);
    if (is_read || !results::is_own_file(folder, name))
      throw InputError(fmt::format(
          "{} {}, and the run would replace it by a result of that name.\nRename or move the file, "
          "or choose another folder with --output.",
          (folder / name).string(),
          is_read ? "is an input of this run" : "is not a file that Curlew wrote"));
  }
}

} // namespace curlew::driver
