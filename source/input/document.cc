#include "glossary.h"
#include "lookup.h"
#include "statements.h"

#include <curlew/input/file.h>
#include <curlew/input/limits.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <set>

namespace curlew::input {
namespace {

Document collect(const std::string &file, const FileReader &reader,
                 const std::vector<std::string> &overrides)
{
  Document document{file, read_statements(file, reader)};
  for (const std::string &argument : overrides)
    document.statements.push_back(override_statement(argument));
  for (Statement &statement : document.statements)
    normalise_definitions(statement);
  return document;
}

} // namespace

std::vector<NamedSubsection> Document::subsections(const std::string &section) const
{
  if (is_template)
    return {{"NAME", {}}};
  std::vector<NamedSubsection> found;
  std::set<std::string> seen;
  for (const Statement &statement : statements) {
    const Path &path = statement.section;
    if (path.size() != 2 || !same_name(path[0], section) || !seen.insert(fold(path[1])).second)
      continue;
    if (path[1].empty())
      refuse(statement.location, fmt::format("a subsection of {} needs a name.", section));
    if (found.size() == limits::named_subsections)
      refuse(statement.location,
             fmt::format("{} has more subsections than the limit of {}. Join those that are alike.",
                         section, limits::named_subsections));
    found.push_back({path[1], statement.location});
    found.back().location.key = full_name({section}, path[1]);
  }
  return found;
}

std::string Document::peek(std::string_view key) const
{
  std::string value;
  for (const Statement &statement : statements)
    if (statement.section.empty() && statement.key && is_spelling_of(*statement.key, key))
      value = fold(unquote(join(statement.values, ", ")));
  return value;
}

Document read_document(MPI_Comm comm, const std::string &file,
                       const std::vector<std::string> &overrides)
{
  // All ranks parse the same bytes, so they ask for the same files and find the same faults.
  const auto read_and_broadcast = [comm](const std::string &path, const Location &location) {
    return read_file(comm, path, [&](std::string_view reason) {
      const std::string lead = location.given() ? location.describe() + " " : "";
      return fmt::format("{}cannot read the parameter file \"{}\": {}. Check the path{}.", lead,
                         path, reason,
                         location.given() ? ", which starts from the including file" : "");
    });
  };
  Document document = collect(file, read_and_broadcast, overrides);
  document.comm = comm;
  return document;
}

Document parse_document(std::string_view content, const std::string &file,
                        const std::vector<std::string> &overrides)
{
  const auto only_this_file = [content](const std::string &, const Location &location) {
    if (location.given())
      refuse(location, "include works only in a file on disk.");
    return std::string(content);
  };
  return collect(file, only_this_file, overrides);
}

} // namespace curlew::input
