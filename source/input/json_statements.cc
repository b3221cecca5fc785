#include "statements.h"

#include <curlew/input/encoding.h>
#include <curlew/input/limits.h>
#include <curlew/input/text.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <sstream>

namespace curlew::input {
namespace {

using Json = nlohmann::json;

/// Turns the parser's events into statements. Unlike a document tree, this keeps line numbers, the
/// order of the materials, and repeated keys.
class Collector : public Json::json_sax_t {
public:
  Collector(const std::string &json, const std::string &file)
      : stream(json), text(json), location{file, 1, ""}
  {
  }

  bool null() override { return add(""); }
  bool boolean(bool value) override { return add(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return add(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(std::to_string(value)); }
  bool number_float(number_float_t value, const string_t &) override { return add(to_text(value)); }
  bool string(string_t &value) override { return add(one_line(value)); }
  bool binary(binary_t &) override { return false; } // not in JSON text

  bool start_object(std::size_t) override
  {
    if (in_array || path.size() >= limits::subsection_depth)
      refuse_nesting();
    if (!path.empty())
      statements.push_back({path, std::nullopt, {}, location});
    path.emplace_back();
    return true;
  }

  bool key(string_t &name) override
  {
    advance();
    if (name.size() > limits::name_length)
      refuse(location, fmt::format("a name may have at most {} characters.", limits::name_length));
    path.back() = trim(one_line(name));
    return true;
  }

  bool end_object() override
  {
    path.pop_back();
    return true;
  }

  bool start_array(std::size_t) override
  {
    if (in_array)
      refuse_nesting();
    start_value();
    in_array = true;
    return true;
  }

  bool end_array() override
  {
    in_array = false;
    return true;
  }

  bool parse_error(std::size_t, const std::string &, const Json::exception &error) override
  {
    advance();
    std::string_view what = error.what();
    // The library's message starts with a position, which the location replaces.
    what.remove_prefix(what.find(what.find(": ") == what.npos ? "] " : ": ") + 2);
    const std::size_t line_start = text.rfind('\n', position > 0 ? position - 1 : 0) + 1;
    const std::string_view line = text.substr(line_start, text.find('\n', line_start) - line_start);
    refuse(location, fmt::format("this is not valid JSON: {}.{}", what.substr(0, 200),
                                 decimal_comma_advice(line)));
  }

  std::istringstream stream;
  std::vector<Statement> statements;

private:
  /// Brings the location up to where the parser has read.
  void advance()
  {
    const std::size_t reached = stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    location.line += std::count(text.begin() + position, text.begin() + reached, '\n');
    position = reached;
  }

  std::string one_line(const std::string &value) const
  {
    return replace_all(
        decode(value, location.file, "Remove the control characters from its strings."), "\n", " ");
  }

  void start_value()
  {
    statements.push_back({{path.begin(), path.end() - 1}, path.back(), {}, location});
  }

  bool add(std::string value)
  {
    if (!in_array)
      start_value();
    statements.back().values.push_back(std::move(value));
    return true;
  }

  [[noreturn]] void refuse_nesting() const
  {
    refuse(location, "the JSON is nested too deeply. A subsection is an object, and a value is a "
                     "string, a number, or a flat array of those.");
  }

  std::string_view text;
  std::size_t position = 0;
  Location location;
  std::vector<std::string> path;
  bool in_array = false;
};

/// deal.II's long form has an object for each key, in which only "value" matters.
std::vector<Statement> without_long_form(const std::vector<Statement> &statements)
{
  const auto describes_key = [](const Statement &s) {
    return s.key == "default_value" || s.key == "documentation" || s.key == "pattern" ||
           s.key == "pattern_description" || s.key == "actions";
  };
  if (std::ranges::none_of(statements, [](const Statement &s) { return s.key == "default_value"; }))
    return statements;

  std::vector<Statement> result;
  for (const Statement &statement : statements)
    if (statement.key == "value" && !result.empty() && !result.back().key) {
      Statement &opening = result.back();
      opening.key = opening.section.back();
      opening.section.pop_back();
      opening.values = statement.values;
    } else if (!describes_key(statement))
      result.push_back(statement);
  return result;
}

} // namespace

std::vector<Statement> json_statements(const std::string &text, const std::string &file)
{
  Collector collector(text, file);
  Json::sax_parse(collector.stream, &collector, Json::input_format_t::json, /*strict=*/true,
                  /*ignore_comments=*/true);
  std::vector<Statement> statements = without_long_form(collector.statements);
  for (Statement &statement : statements)
    if (statement.key) // deal.II writes "Max iterations" as "Max_20iterations"
      statement.key = replace_all(*statement.key, "_20", " ");
  return statements;
}

} // namespace curlew::input
