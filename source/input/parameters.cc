#include "lookup.h"
#include "store.h"

#include <curlew/input/command_line.h>
#include <curlew/input/parameters.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

namespace curlew::input {
namespace {

/// What became of one key.
struct Usage {
  Location location;
  std::string default_value;
};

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

    const std::string typed = join(statement.values, key.binding.separator);
    const std::string value = key.binding.pattern.canonical(typed);
    if (earlier.line > 0 && earlier.file == location.file && store.get(sections[s], key) != value)
      warnings.push_back(fmt::format("{} replaces the value from line {}. Remove one of the two.",
                                     location.describe(), earlier.line));
    if (!store.set(sections[s], key, value))
      key.binding.pattern.refuse_value(typed, location);
    // A key that is listed without a value, as the printed defaults do, is not set.
    if (value.empty() && usages[s][k].default_value.empty() && location.line > 0)
      location.line = 0;
  }

  void fill_settings()
  {
    for (std::size_t s = 0; s < sections.size(); ++s)
      for (std::size_t k = 0; k < sections[s].keys.size(); ++k) {
        const Key &key = sections[s].keys[k];
        key.binding.read(store.get(sections[s], key), usages[s][k].location);
      }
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

  Interpreter interpreter(declare(), document.file, record.warnings);
  for (const Statement &statement : document.statements)
    interpreter.enter(statement);
  interpreter.fill_settings();
  complete();

  const Schema current = declare();
  record.idle_keys = interpreter.idle_keys(current.sections());
  record.as_used = fmt::format("# Every parameter, as Curlew {} used it.\n", version()) +
                   comment_out(Store(current.sections()).print_values(),
                               interpreter.unused(current.sections(), variable_defaults));
  return record;
}

} // namespace curlew::input
