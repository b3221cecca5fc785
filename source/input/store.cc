#include "store.h"

#include <curlew/input/text.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/patterns.h>

#include <algorithm>
#include <sstream>

namespace curlew::input {
namespace {

using dealii::ParameterHandler;
namespace Patterns = dealii::Patterns;

std::unique_ptr<Patterns::PatternBase> number_pattern(const Range &range)
{
  if (range.whole)
    return std::make_unique<Patterns::Integer>(static_cast<int>(range.min),
                                               static_cast<int>(range.max));
  return std::make_unique<Patterns::Double>(range.min, range.max);
}

/// The union of deal.II's patterns, which it lacks for values such as "auto, or a number".
class Alternatives : public Patterns::PatternBase {
public:
  explicit Alternatives(Pattern alternatives) : pattern(std::move(alternatives)) {}

  bool match(const std::string &value) const override
  {
    if (!pattern.text.empty())
      return true;
    if (value.empty())
      return std::ranges::count(pattern.words, "") > 0;
    return Patterns::Selection(join(pattern.words, "|")).match(value) ||
           (pattern.number && number_pattern(*pattern.number)->match(value)) ||
           (pattern.triple && to_numbers(value, pattern.triple->whole) &&
            Patterns::List(*number_pattern(*pattern.triple), 3, 3).match(value));
  }

  std::string description(const OutputStyle) const override { return pattern.describe(); }

  std::unique_ptr<PatternBase> clone() const override
  {
    return std::make_unique<Alternatives>(pattern);
  }

private:
  Pattern pattern;
};

/// Keeps the handler inside a section for as long as it lives.
class Entered {
public:
  Entered(ParameterHandler &parameters, const Section &section)
      : handler(parameters), depth(section.headings.size())
  {
    for (const std::string &heading : section.headings)
      handler.enter_subsection(heading);
  }

  Entered(const Entered &) = delete;
  Entered &operator=(const Entered &) = delete;

  ~Entered()
  {
    for (; depth > 0; --depth)
      handler.leave_subsection();
  }

private:
  ParameterHandler &handler;
  std::size_t depth;
};

std::string print(const ParameterHandler &handler, ParameterHandler::OutputStyle style)
{
  std::ostringstream stream;
  handler.print_parameters(stream, style | ParameterHandler::KeepDeclarationOrder);
  std::string text = replace_all(stream.str(), " \n", "\n");
  return std::string(trim(replace_all(text, "\n\n\n", "\n\n"))) + '\n';
}

} // namespace

struct Store::Handler : ParameterHandler {};

Store::Store(const std::vector<Section> &sections) : handler(std::make_unique<Handler>())
{
  for (const Section &section : sections) {
    const Entered entered(*handler, section);
    for (const Key &key : section.keys)
      handler->declare_entry(key.name, key.binding.write(), Alternatives(key.binding.pattern),
                             key.documentation());
  }
}

Store::~Store() = default;

bool Store::set(const Section &section, const Key &key, const std::string &value)
{
  const Entered entered(*handler, section);
  try {
    handler->set(key.name, value);
    return true;
  } catch (const ParameterHandler::ExcValueDoesNotMatchPattern &) {
    return false;
  }
}

std::string Store::get(const Section &section, const Key &key) const
{
  const Entered entered(*handler, section);
  return handler->get(key.name);
}

std::string Store::print_values() const
{
  return print(*handler, ParameterHandler::ShortPRM);
}

std::string Store::print_with_documentation() const
{
  return print(*handler, ParameterHandler::PRM);
}

std::string comment_out(const std::string &printed, const Paths &inactive)
{
  std::string result;
  Path path;
  std::istringstream lines(printed);
  for (std::string line; std::getline(lines, line);) {
    const std::string_view statement = trim(line);
    const bool opens = statement.starts_with("subsection "), sets = statement.starts_with("set "),
               closes = statement == "end";
    const std::size_t start = statement.find(' ');
    if (opens || sets)
      path.push_back(unquote(statement.substr(start, sets ? statement.find('=') - start : npos)));
    const bool is_in_inactive_section = sets && inactive.contains({path.begin(), path.end() - 1});
    if ((opens || sets || closes) && (inactive.contains(path) || is_in_inactive_section))
      line.insert(line.find_first_not_of(' '), "# ");
    if (sets || closes)
      path.pop_back();
    result += line + '\n';
  }
  return result;
}

} // namespace curlew::input
