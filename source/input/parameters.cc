#include "glossary.h"
#include "lookup.h"
#include "store.h"

#include <curlew/input/command_line.h>
#include <curlew/input/parameters.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <cmath>

namespace curlew::input {
namespace {

/// Where and how the user has set one key.
struct Usage {
  Location location;
  std::string default_value;
  std::string typed = {};
  bool uses_definitions = false;
};

/// The value of a key that takes numbers, if it is given by formulas.
std::optional<std::string> computed_value(const Pattern &pattern, const std::string &typed,
                                          const Location &location)
{
  if ((!pattern.number && !pattern.triple) || to_numbers(typed, false))
    return std::nullopt;
  const auto numbers = evaluate_numbers(typed, location);
  if (!numbers)
    return std::nullopt;
  const bool is_whole = (pattern.number ? pattern.number : pattern.triple)->whole;
  std::vector<std::string> pieces(numbers->size());
  std::ranges::transform(*numbers, pieces.begin(), [=](double number) {
    // A quotient such as 0.3 / 0.1 misses its whole number by round-off.
    const bool rounds = is_whole && std::abs(number - std::round(number)) < 1e-9;
    return to_text(rounds ? std::round(number) : number);
  });
  return join(pieces, ", ");
}

/// The keys of the tables are read first, because the values of the others may use the tables.
enum class Pass { tables, other_keys };

Pass pass_of(const Path &section)
{
  return !section.empty() && same_name(section[0], tables_section) ? Pass::tables
                                                                   : Pass::other_keys;
}

/// Takes statements through the store into the settings.
class Interpreter {
public:
  Interpreter(const Schema &schema, const std::string &file, std::vector<std::string> &all_warnings)
      : warnings(all_warnings), sections(schema.sections()), lookup(sections), store(sections)
  {
    for (const Section &section : sections) {
      usages.emplace_back();
      for (const Key &key : section.keys)
        usages.back().push_back(
            {{file, 0, full_name(section.path, key.name)}, key.binding.write()});
    }
  }

  void enter(const Statement &statement, const Glossary &glossary)
  {
    const std::size_t s = lookup.section(statement);
    if (!statement.key)
      return;
    const std::size_t k = lookup.key(statement, sections[s]);
    const Key &key = sections[s].keys[k];
    Usage &usage = usages[s][k];
    Location &location = usage.location;
    const Location earlier = location;
    location = {statement.location.file, statement.location.line, earlier.key,
                glossary.definitions_in(statement.section)};

    const std::string typed = join(statement.values, key.binding.separator);
    const std::string value = key.binding.pattern.canonical(typed);
    const std::string replaced = store.get(sections[s], key);
    const std::size_t n_uses = location.definitions->n_uses;
    if (!store.set(sections[s], key, value))
      store_computed_value(sections[s], key, typed, location);
    usage.typed = typed;
    usage.uses_definitions = location.definitions->n_uses != n_uses;
    if (earlier.line > 0 && earlier.file == location.file &&
        store.get(sections[s], key) != replaced)
      warnings.push_back(replacement_warning(location, earlier));
    // A key that is listed without a value, as the printed defaults do, is not set.
    if (value.empty() && usage.default_value.empty() && location.line > 0)
      location.line = 0;
  }

  /// Sets the members that the keys of this pass are bound to.
  void read(const Document &document, const Glossary &glossary, Pass pass)
  {
    for (const Statement &statement : document.statements)
      if (!is_about_constants(statement) && pass_of(statement.section) == pass)
        enter(statement, glossary);
    for (std::size_t s = 0; s < sections.size(); ++s) {
      if (pass_of(sections[s].path) != pass)
        continue;
      const auto definitions = glossary.definitions_in(sections[s].path);
      for (std::size_t k = 0; k < sections[s].keys.size(); ++k) {
        const Key &key = sections[s].keys[k];
        const std::size_t n_uses = definitions->n_uses;
        key.binding.read(store.get(sections[s], key), usages[s][k].location);
        usages[s][k].uses_definitions |= definitions->n_uses != n_uses;
      }
    }
  }

  /// Lets each key that uses constants be written as it was typed, so that it still follows them.
  std::vector<Section> with_formulas(std::vector<Section> current) const
  {
    for (std::size_t s = 0; s < current.size(); ++s)
      for (std::size_t k = 0; k < current[s].keys.size(); ++k)
        if (usages[s][k].uses_definitions) {
          Binding &binding = current[s].keys[k].binding;
          binding.pattern.text = "a formula";
          binding.write = [typed = usages[s][k].typed] { return typed; };
        }
    return current;
  }

  std::vector<IdleKey> idle_keys(const std::vector<Section> &current) const
  {
    std::vector<IdleKey> idle;
    for (std::size_t s = 0; s < current.size(); ++s)
      for (std::size_t k = 0; k < current[s].keys.size(); ++k) {
        const Key &key = current[s].keys[k];
        const Usage &usage = usages[s][k];
        if (!key.has_effect() && usage.location.given() &&
            key.binding.write() != usage.default_value)
          idle.push_back({current[s].path, key, usage.location});
      }
    return idle;
  }

  /// Those of the keys that have no effect, and that the user has left out.
  Paths unused(const std::vector<Section> &current, const Paths &keys) const
  {
    Paths found;
    for (std::size_t s = 0; s < current.size(); ++s)
      for (std::size_t k = 0; k < current[s].keys.size(); ++k) {
        const Path path = path_of(current[s].path, current[s].keys[k]);
        if (keys.contains(path) && !current[s].keys[k].in_use && !usages[s][k].location.given())
          found.insert(path);
      }
    return found;
  }

private:
  /// Evaluates a value that does not fit its pattern as it stands. Throws InputError unless it then
  /// does.
  void store_computed_value(const Section &section, const Key &key, const std::string &typed,
                            const Location &location)
  {
    const auto computed = computed_value(key.binding.pattern, unquote(typed), location);
    if (!computed)
      key.binding.pattern.refuse_value(typed, location);
    if (!store.set(section, key, *computed))
      refuse(location,
             fmt::format("is {}, which comes to {}, but must be {}.", cite(unquote(typed)),
                         *computed, key.binding.pattern.describe()));
  }

  std::vector<std::string> &warnings;
  const std::vector<Section> sections;
  const Lookup lookup;
  Store store;
  std::vector<std::vector<Usage>> usages; ///< by section and key
};

bool is_override(const Statement &statement)
{
  return statement.location.file == Location::command_line;
}

} // namespace

Record interpret(const Document &document, const std::function<Schema()> &declare,
                 const std::function<void()> &complete, const Paths &variable_defaults)
{
  Record record;
  if (std::ranges::all_of(document.statements, is_override))
    record.warnings.push_back(
        fmt::format("{} is empty, or holds only comments, so every key has its "
                    "default unless --set gives it.",
                    document.file));

  Glossary glossary(document);
  Schema schema = declare();
  glossary.declare(schema);
  for (const char *name : {constants_section, tables_section})
    schema.add({name}, {});
  Interpreter interpreter(schema, document.file, record.warnings);
  interpreter.read(document, glossary, Pass::tables);
  glossary.define(record.warnings);
  interpreter.read(document, glossary, Pass::other_keys);
  complete();
  glossary.judge_unused(record.warnings);
  record.tables = glossary.tables();

  Schema current = declare();
  glossary.declare(current);
  record.idle_keys = interpreter.idle_keys(current.sections());
  record.as_used = fmt::format("# Every parameter, as Curlew {} used it.\n", version()) +
                   glossary.constants_as_used() +
                   comment_out(Store(interpreter.with_formulas(current.sections())).print_values(),
                               interpreter.unused(current.sections(), variable_defaults));
  return record;
}

} // namespace curlew::input
