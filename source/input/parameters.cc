#include "input_limits.h"
#include "keys.h"
#include "lookup.h"
#include "rules.h"
#include "statements.h"
#include "store.h"
#include "text.h"

#include <curlew/input/command_line.h>
#include <curlew/input/parameters.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <fmt/core.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

namespace curlew::input {
namespace {

/// What became of one key.
struct Usage {
  Location location;
  std::string default_value;
};

/// A material for each subsection of Materials, in the order of their first mention.
std::vector<Material> named_materials(const std::vector<Statement> &statements,
                                      const std::string &file)
{
  std::vector<Material> materials;
  std::set<std::string> seen;
  for (const Statement &statement : statements) {
    const std::vector<std::string> &path = statement.section;
    if (path.size() != 2 || !same_name(path[0], materials_section) ||
        !seen.insert(fold(path[1])).second)
      continue;
    if (path[1].empty())
      refuse(statement.location, "a material needs a name.");
    if (materials.size() == limits::materials)
      refuse(statement.location,
             fmt::format("there are more materials than the limit of {}. Let \"default\" cover "
                         "those that are alike.",
                         limits::materials));
    materials.emplace_back().name = path[1];
    materials.back().location = statement.location;
  }
  if (materials.empty())
    materials.emplace_back().location.file = file;
  for (Material &material : materials)
    material.location.key = full_name({materials_section}, material.name);
  return materials;
}

/// Takes statements through the store into the settings.
class Interpreter {
public:
  Interpreter(Parameters &parameters, const std::string &file)
      : settings(parameters.settings), warnings(parameters.warnings),
        sections(sections_of(settings)), lookup(sections), store(sections)
  {
    for (const Section &section : sections) {
      usages.emplace_back();
      for (const Key &key : section.keys)
        usages.back().push_back({{file, 0, full_name(section.path, key.name)}, key.field.write()});
    }
  }

  void enter(const Statement &statement)
  {
    const std::size_t s = lookup.section(statement);
    if (!statement.key)
      return;
    const std::size_t k = lookup.key(statement, sections[s]);
    const Key &key = sections[s].keys[k];
    Location &location = usages[s][k].location;
    const Location earlier = location;
    location = {statement.location.file, statement.location.line, earlier.key};

    const std::string typed = join(statement.values, key.field.separator);
    const std::string value = key.field.pattern.canonical(typed);
    if (earlier.line > 0 && earlier.file == location.file && store.get(sections[s], key) != value)
      warnings.push_back(fmt::format("{} replaces the value from line {}. Remove one of the two.",
                                     location.describe(), earlier.line));
    if (!store.set(sections[s], key, value))
      key.field.pattern.refuse_value(typed, location);
  }

  void fill_settings()
  {
    for (std::size_t s = 0; s < sections.size(); ++s)
      for (std::size_t k = 0; k < sections[s].keys.size(); ++k) {
        const Key &key = sections[s].keys[k];
        key.field.read(store.get(sections[s], key), usages[s][k].location);
      }
    apply_rules(settings);
  }

  /// A section that lists all its keys, as generated files do, is excused for those at default.
  void warn_of_idle_keys()
  {
    const std::vector<Section> current = sections_of(settings);
    for (std::size_t s = 0; s < current.size(); ++s) {
      const bool lists_all =
          std::ranges::all_of(usages[s], [](const Usage &usage) { return usage.location.given(); });
      for (std::size_t k = 0; k < current[s].keys.size(); ++k) {
        const Key &key = current[s].keys[k];
        const Usage &usage = usages[s][k];
        if (!key.condition.holds && usage.location.given() &&
            !(lists_all && key.field.write() == usage.default_value))
          warnings.push_back(fmt::format("{} has no effect in this run: it applies only {}.",
                                         usage.location.describe(), key.condition.when));
      }
    }
  }

private:
  Settings &settings;
  std::vector<std::string> &warnings;
  const std::vector<Section> sections;
  const Lookup lookup;
  Store store;
  std::vector<std::vector<Usage>> usages; ///< by section and key
};

Parameters interpret(const std::string &file, const FileReader &read_file,
                     const std::vector<std::string> &overrides)
{
  std::vector<Statement> statements = read_statements(file, read_file);
  for (const std::string &argument : overrides)
    statements.push_back(override_statement(argument));

  Parameters parameters{default_settings(), {}, {}};
  parameters.settings.materials.materials = named_materials(statements, file);
  if (statements.empty())
    parameters.warnings.push_back(file + " sets nothing, so every key has its default.");

  Interpreter interpreter(parameters, file);
  for (const Statement &statement : statements)
    interpreter.enter(statement);
  interpreter.fill_settings();
  interpreter.warn_of_idle_keys();

  parameters.as_used = fmt::format("# Every parameter, as Curlew {} used it.\n", version()) +
                       Store(sections_of(parameters.settings)).print_values();
  return parameters;
}

/// Stops just beyond the size limit, which the caller reports.
std::string read_from_disk(const std::string &file, const Location &location)
{
  const auto refuse_file = [&](std::string_view reason) {
    const std::string lead = location.given() ? location.describe() + " " : "";
    throw InputError(fmt::format("{}cannot read the parameter file \"{}\": {}. Check the path{}.",
                                 lead, file, reason,
                                 location.given() ? ", which starts from the including file" : ""));
  };
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) // a pipe or a device might never end
    refuse_file(error ? error.message() : "it is not a regular file");

  std::ifstream stream(file, std::ios::binary);
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  std::string content(std::min<std::uintmax_t>(size, limits::file_bytes + 1), '\0');
  if (!stream || !stream.read(content.data(), static_cast<std::streamsize>(content.size())))
    refuse_file(std::strerror(errno));
  return content;
}

} // namespace

Parameters read_parameters(MPI_Comm comm, const std::string &file,
                           const std::vector<std::string> &overrides)
{
  // All ranks parse the same bytes, so they ask for the same files and find the same faults.
  const auto read_and_share = [comm](const std::string &path, const Location &location) {
    std::string content;
    parallel::collectively(comm, [&] {
      if (parallel::rank(comm) == 0)
        content = read_from_disk(path, location);
    });
    parallel::broadcast(comm, content);
    return content;
  };
  return interpret(file, read_and_share, overrides);
}

Parameters parse_parameters(std::string_view content, const std::string &file,
                            const std::vector<std::string> &overrides)
{
  const auto only_this_file = [content](const std::string &, const Location &location) {
    if (location.given())
      refuse(location, "include works only in a file on disk.");
    return std::string(content);
  };
  return interpret(file, only_this_file, overrides);
}

} // namespace curlew::input
