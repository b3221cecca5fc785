#include "store.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace curlew::input {
namespace {

bool holds_numbers(const std::string &value, const std::optional<Range> &range, std::size_t count)
{
  const auto numbers = range ? to_numbers(value, range->whole) : std::nullopt;
  return numbers && numbers->size() == count && std::ranges::all_of(*numbers, [&](double x) {
           return range->min <= x && x <= range->max;
         });
}

bool fits_pattern(const std::string &value, const Pattern &pattern)
{
  return !pattern.text.empty() || std::ranges::count(pattern.words, value) > 0 ||
         holds_numbers(value, pattern.number, 1) || holds_numbers(value, pattern.triple, 3);
}

std::string wrapped_comment(const std::string &comment, const std::string &indent)
{
  constexpr std::size_t width = 78;
  std::string lines, line = indent + "#";
  std::istringstream words(comment);
  for (std::string word; words >> word; line.append(" ").append(word))
    if (line.size() + 1 + word.size() > width && line.size() > indent.size() + 1) {
      lines.append(line).append("\n");
      line.resize(indent.size() + 1);
    }
  return lines + line + '\n';
}

} // namespace

Store::Store(const std::vector<Section> &sections)
{
  for (const Section &section : sections) {
    std::vector<Entry> &entries = node_at(section.headings).entries;
    for (const Key &key : section.keys)
      entries.push_back({key.name, key.binding.write(), key.documentation()});
  }
}

Store::Node &Store::node_at(const Path &headings)
{
  Node *&node = nodes[headings];
  if (node == nullptr)
    node = &node_at({headings.begin(), headings.end() - 1})
                .children.emplace_back(Node{headings.back()});
  return *node;
}

std::string &Store::value_of(const Section &section, const Key &key) const
{
  return std::ranges::find(nodes.at(section.headings)->entries, key.name, &Entry::name)->value;
}

bool Store::set(const Section &section, const Key &key, const std::string &value)
{
  const bool fits = fits_pattern(value, key.binding.pattern);
  if (fits)
    value_of(section, key) = value;
  return fits;
}

std::string Store::get(const Section &section, const Key &key) const
{
  return value_of(section, key);
}

void Store::print(const Node &node, const std::string &indent, bool with_documentation,
                  std::string &text)
{
  const std::size_t start = text.size();
  const auto part_from_the_last = [&] {
    text += with_documentation && text.size() > start ? "\n" : "";
  };
  std::size_t longest = 0;
  for (const Entry &entry : node.entries)
    longest = std::max(longest, entry.name.size());
  for (const auto &[name, value, documentation] : node.entries) {
    part_from_the_last();
    if (with_documentation)
      text += wrapped_comment(documentation, indent);
    text +=
        fmt::format("{}set {:{}} ={}{}\n", indent, name, longest, value.empty() ? "" : " ", value);
  }
  for (const Node &child : node.children) {
    part_from_the_last();
    text += fmt::format("{}subsection {}\n", indent, child.name);
    print(child, indent + "  ", with_documentation, text);
    text.append(indent).append("end\n");
  }
}

std::string Store::print_values() const
{
  std::string text;
  print(root, "", false, text);
  return text;
}

std::string Store::print_with_documentation() const
{
  std::string text = "# Listing of Parameters\n# ---------------------\n";
  print(root, "", true, text);
  return text;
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
