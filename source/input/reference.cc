#include "glossary.h"
#include "store.h"

#include <curlew/input/limits.h>
#include <curlew/input/parameters.h>
#include <curlew/input/schema.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

namespace curlew::input {
namespace {

std::string table_of(const Section &section)
{
  std::string text =
      fmt::format("### {}\n\n", section.path.empty() ? "Top level" : join(section.path, "/"));
  text += "| key | default | values | meaning |\n|---|---|---|---|\n";
  for (const Key &key : section.keys) {
    const std::string value = key.binding.write();
    const std::string when = key.restriction();
    text += fmt::format("| `{}` | {} | {} | {}{} |\n", key.name,
                        value.empty() ? "" : "`" + value + "`", key.binding.pattern.describe(),
                        key.meaning, when.empty() ? "" : " Applies only " + when + ".");
  }
  return text + '\n';
}

std::string table_of_limits()
{
  return fmt::format("### Limits\n\n"
                     "| what | at most |\n|---|---|\n"
                     "| a parameter file with all that it includes | {} MiB |\n"
                     "| levels of `include` | {} |\n"
                     "| included files | {} |\n"
                     "| characters in a subsection's name | {} |\n"
                     "| characters in a formula | {} |\n"
                     "| materials, and coils | {} |\n"
                     "| samples of all probes | {} |\n"
                     "| cells of a box, before refinement | {:g} |\n"
                     "| fixed time steps | {:g} |\n"
                     "| a table | {} MiB, {} lines of {} characters, {} columns |\n"
                     "| the grid of a function in `Tables` | {} points, and {} for each row |\n"
                     "| constants of the file, or of a subsection | {} |\n",
                     limits::file_mebibytes, limits::include_depth, limits::included_files,
                     limits::name_length, limits::expression_length, limits::named_subsections,
                     limits::probe_samples, limits::box_cells, limits::time_steps,
                     limits::file_mebibytes, limits::table_lines, limits::table_line_length,
                     limits::table_columns, limits::table_points, limits::table_points_per_row,
                     limits::constants);
}

} // namespace

std::string commented_parameters(const Schema &schema, const Paths &inactive)
{
  return comment_out(Store(schema.sections()).print_with_documentation(), inactive);
}

std::string parameter_reference(const Schema &schema)
{
  std::string text;
  for (const Schema &part : {schema, Glossary::reference()})
    for (const Section &section : part.sections())
      if (!section.keys.empty())
        text += table_of(section);
  return text + table_of_limits();
}

} // namespace curlew::input
