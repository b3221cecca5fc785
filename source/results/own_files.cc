#include "hdf5_file.h"
#include "vtu.h"

#include <curlew/results/own_files.h>

#include <algorithm>
#include <fstream>
#include <regex>

namespace curlew::results {
namespace {

/// Regular expressions for the name of a result, and for how its content begins.
struct ResultPattern {
  ResultPattern(const std::string &name_pattern, const std::string &start_pattern)
      : name(name_pattern), start(start_pattern)
  {
  }

  std::regex name, start;
};

/// Every file that a run writes must have a line here, or it might replace one of the user's.
const std::vector<ResultPattern> &result_patterns()
{
  const std::string frame = R"((solution|frequency_\d{4,}|fields/step_\d{6,}))";
  const std::string xml = R"(<\?xml version="1\.0"\?>\n)";
  static const std::vector<ResultPattern> patterns{
      {R"(parameters(_as_used)?\.prm)", R"(# Every parameter, as Curlew \S+ used it\.)"},
      {R"(log\.txt)", R"(Curlew \d+\.\d+\.\d+: )"},
      {R"(summary\.json)", R"(\{\s+"format": \d+,\s+"version": "[\d.]+",\s+"cells":)"},
      {R"(checkpoint\.bin)", "CURLEWCP"},
      {R"(history\.csv)", "time,step_size,newton_iterations,"},
      {R"(convergence\.csv)", R"(iteration,relative_residual\s)"},
      {R"(frequencies\.csv)", "frequency,iterations,"},
      {R"(coils\.s\d+p)", "! The coils of a run of Curlew"},
      {R"(adaptation\.csv)", "cycle,dofs,iterations,estimate"},
      {R"(probe_.+\.csv)", "(time,|frequency,)?distance,x,y,z,(u|H|B)_x"},
      {frame + R"((\.\d+)?\.vtu)",
       xml + std::string(vtu_header.substr(vtu_header.find("<VTKFile"))) + "<Piece "},
      {frame + R"(\.pvtu)", xml + R"(<VTKFile type="PUnstructuredGrid" version="0\.1" )"
                                  R"(byte_order="LittleEndian">\n<PUnstructuredGrid )"},
      {frame + R"(\.h5)", ".HDF"},
      {"(fields|" + frame + R"()\.xdmf)",
       xml + R"xml(<Xdmf Version="2\.0">\n<Domain>\n<Grid Name="(mesh|series)")xml"},
      {R"(fields\.pvd)", xml + R"(<VTKFile type="Collection" version="0\.1">\n<Collection>\n)"
                               R"(<DataSet timestep="\S+" file="(fields/step|frequency)_)"}};
  return patterns;
}

/// Null for a name that no result has.
const ResultPattern *pattern_for(const std::string &name)
{
  const std::vector<ResultPattern> &patterns = result_patterns();
  const auto found = std::ranges::find_if(
      patterns, [&](const ResultPattern &pattern) { return std::regex_match(name, pattern.name); });
  return found == patterns.end() ? nullptr : &*found;
}

} // namespace

std::vector<std::string> find_result_names(const std::filesystem::path &folder)
{
  std::vector<std::string> names;
  std::error_code absent;
  for (const char *prefix : {"", "fields/"})
    for (const auto &entry : std::filesystem::directory_iterator(folder / prefix, absent))
      if (std::string name = prefix + entry.path().filename().string(); pattern_for(name))
        names.push_back(std::move(name));
  std::ranges::sort(names);
  return names;
}

bool is_own_file(const std::filesystem::path &folder, const std::string &name)
{
  const std::filesystem::path file = folder / name;
  const ResultPattern *pattern = pattern_for(name);
  std::error_code unknown;
  if (pattern == nullptr || !is_regular_file(symlink_status(file, unknown)))
    return false;
  if (file_size(file, unknown) == 0)
    return true; // A run was killed as it made the file, which has nothing to lose.
  std::string start(256, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return std::regex_search(start, pattern->start, std::regex_constants::match_continuous) &&
         (file.extension() != ".h5" || !read_data_sets(file).empty());
}

} // namespace curlew::results
