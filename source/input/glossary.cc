#include "formula_syntax.h"
#include "glossary.h"
#include "lookup.h"

#include <curlew/input/file.h>
#include <curlew/input/limits.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::input {
namespace {

Path scope_key(Path path)
{
  for (std::string &name : path)
    name = fold(name);
  return path;
}

void check_defined_name(const std::string &name, const Location &location)
{
  if (name.empty() || !is_letter(name[0]) || name.size() > limits::defined_name_length ||
      !std::ranges::all_of(name, is_name_character))
    refuse(location, fmt::format("cannot stand in a formula. Such a name starts with a letter, and "
                                 "has up to {} letters, digits and _.",
                                 limits::defined_name_length));
  if (is_built_in(name))
    refuse(location, fmt::format("has a name that already has a meaning in formulas. Choose "
                                 "another, such as {}_1.",
                                 name));
}

Binding column_heading(std::string &member)
{
  return {{.words = {""}, .text = "a heading"},
          [&member](const std::string &value, const Location &) { member = unquote(value); },
          [&member] { return quote_if_needed(member); }};
}

std::vector<Key> keys_of_table(TableOptions &table)
{
  return {{"File", path(table.file).at(table.file_location),
           "Measured data, with a row for each point. NAME is then a function in every formula."},
          {"Arguments", names(table.arguments).at(table.arguments_location),
           "The headings of one to three columns, with or without their units, or the columns' "
           "numbers. If it is empty, they are all columns of numbers but the value's."},
          {"Value", column_heading(table.value).at(table.value_location),
           "The column of the function's values; the last if it is empty. Numbers are taken as "
           "they stand, whatever their units."}};
}

} // namespace

bool is_about_constants(const Statement &statement)
{
  const Path &path = statement.section;
  return (path.size() == 1 || path.size() == 3) && same_name(path.back(), constants_section);
}

void normalise_definitions(Statement &statement)
{
  Path &path = statement.section;
  if (path.size() > 2 && same_name(path[2], tables_section))
    path.erase(path.begin(), path.begin() + 2);
  if (path.size() != 2)
    return;
  const std::size_t slash = path[1].rfind('/');
  if (slash != npos && same_name(path[1].substr(slash + 1), constants_section))
    path = {path[0], unquote(path[1].substr(0, slash)), constants_section};
}

Glossary::Glossary(const Document &the_document) : document(the_document), scopes{{{}, {}}}
{
  for (const auto &[name, location] : document.subsections(tables_section)) {
    check_defined_name(name, location);
    table_options.push_back({name});
  }
}

void Glossary::declare(Schema &schema)
{
  for (TableOptions &table : table_options)
    schema.add({tables_section, table.name}, keys_of_table(table));
}

Schema Glossary::reference()
{
  static TableOptions table;
  static std::optional<Expression> constant;
  Binding binding = formula(constant, Sign::any);
  binding.pattern = {.text = "a formula of numbers and other constants"};
  Schema schema;
  schema.add({constants_section},
             {{"NAME", binding, "NAME then stands for this value in every formula and number."}});
  schema.add({tables_section, "NAME"}, keys_of_table(table));
  return schema;
}

void Glossary::add_constant(const Statement &statement, std::vector<std::string> &warnings)
{
  const std::string &name = statement.key.value();
  const Path path(statement.section.begin(), statement.section.end() - 1);
  Location location = statement.location;
  location.key = full_name(statement.section, name);
  check_defined_name(name, location);
  Scope &scope = scopes[scope_key(path)];
  if (scope.constants.empty() && !path.empty()) {
    scope.path = path;
    scope.definitions->outer = file_definitions();
  }
  if (file_definitions()->entries.contains(name))
    refuse(location, "has the name of a table. Rename one of them.");

  Constant &constant = scope.constants[name];
  if (scope.constants.size() > limits::constants)
    refuse(location, fmt::format("goes beyond the limit of {} constants.", limits::constants));
  const std::string formula = unquote(join(statement.values, ", "));
  if (constant.location.line > 0 && constant.location.file == location.file &&
      constant.formula != formula)
    warnings.push_back(replacement_warning(location, constant.location));
  constant = {formula, location, constant.is_in_file || location.line > 0};
}

// A constant may use those that are set after it, since a later setting replaces an earlier one.
void Glossary::evaluate(Scope &scope, std::string_view name)
{
  const auto found = scope.constants.find(name);
  if (found == scope.constants.end() || found->second.state == Constant::State::done)
    return;
  Constant &constant = found->second;
  if (constant.state == Constant::State::started)
    refuse(constant.location,
           "depends on itself. Give one of the constants in the circle a number.");
  constant.state = Constant::State::started;
  for (const std::string_view other : names_in(constant.formula))
    evaluate(scope, other);

  Location location = constant.location;
  location.definitions = scope.definitions;
  const Expression value(constant.formula, {}, location);
  if (!value.is_constant())
    refuse(location, fmt::format("is {}, but a constant cannot depend on the position. Write the "
                                 "formula where it is needed.",
                                 cite(constant.formula)));
  scope.definitions->entries[found->first] = {constant.location, value({})};
  constant.state = Constant::State::done;
}

void Glossary::define(std::vector<std::string> &warnings)
{
  const std::vector<NamedSubsection> subsections = document.subsections(tables_section);
  for (std::size_t k = 0; k < table_options.size(); ++k) {
    const TableOptions &options = table_options[k];
    if (options.file.empty())
      refuse(subsections[k].location, "lacks its File. Give the path of the data.");
    if (document.comm == MPI_COMM_NULL)
      refuse(options.file_location, "works only in a file on disk.");
    const Table table = read_table(document.comm, options.file, options.file_location);
    file_definitions()->entries[options.name] = {subsections[k].location, 0,
                                                 std::make_shared<TableFunction>(table, options)};
  }
  for (const Statement &statement : document.statements)
    if (statement.key && is_about_constants(statement))
      add_constant(statement, warnings);
  for (auto &[path, scope] : scopes) // The scope of the whole file comes first.
    for (const auto &constant : scope.constants)
      evaluate(scope, constant.first);
}

std::shared_ptr<const Definitions> Glossary::definitions_in(const Path &section) const
{
  const auto own = scopes.find(scope_key(section));
  return (own != scopes.end() ? own : scopes.begin())->second.definitions;
}

void Glossary::judge_unused(std::vector<std::string> &warnings) const
{
  for (const auto &[path, scope] : scopes)
    for (const auto &[name, entry] : scope.definitions->entries) {
      if (entry.is_used)
        continue;
      if (!entry.table && !scope.constants.at(name).is_in_file) {
        std::vector<std::string> others =
            defined_names({.file = {}, .key = {}, .definitions = scope.definitions});
        std::erase(others, name);
        refuse(entry.location,
               fmt::format("is not a constant of the file, and no formula uses it.{}",
                           did_you_mean(name, others)));
      }
      warnings.push_back(fmt::format("{} has no effect in this run: no formula or number uses it.",
                                     entry.location.describe()));
    }
}

std::string Glossary::constants_as_used() const
{
  std::string text;
  for (const auto &[key, scope] : scopes) {
    Path path = scope.path;
    std::ranges::transform(path, path.begin(), quote_if_needed);
    path.emplace_back(constants_section);
    for (const auto &[name, constant] : scope.constants)
      text += fmt::format("set {} = {}\n", full_name(path, name), constant.formula);
  }
  return text;
}

std::vector<std::shared_ptr<const TableFunction>> Glossary::tables() const
{
  std::vector<std::shared_ptr<const TableFunction>> all(table_options.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    all[k] = file_definitions()->entries.at(table_options[k].name).table;
  return all;
}

} // namespace curlew::input
