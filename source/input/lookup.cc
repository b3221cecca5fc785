#include "lookup.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

namespace curlew::input {
namespace {

/// Folds the names of a path, and joins all below the first level into one. A key that is typed
/// with slashes gives its path in that form too.
std::vector<std::string> folded(std::vector<std::string> path)
{
  for (std::string &name : path)
    name = fold(name);
  if (path.size() > 2)
    return {path[0], join({path.begin() + 1, path.end()}, "/")};
  return path;
}

std::optional<std::size_t> find_key(const Section &section, const std::string &typed)
{
  for (std::size_t i = 0; i < section.keys.size(); ++i)
    if (is_spelling_of(typed, section.keys[i].name))
      return i;
  return std::nullopt;
}

std::string place_of(const Section &section)
{
  if (section.path.size() >= 2)
    return "in a subsection within " + join({section.path.begin(), section.path.end() - 1}, "/");
  return section.path.empty() ? "outside all subsections" : "in subsection " + section.path[0];
}

} // namespace

Lookup::Lookup(const std::vector<Section> &all) : sections(all)
{
  for (std::size_t i = 0; i < sections.size(); ++i)
    by_path.emplace(folded(sections[i].path), i);
}

std::size_t Lookup::section(const Statement &statement) const
{
  const std::vector<std::string> &path = statement.section;
  if (const auto found = by_path.find(folded(path)); found != by_path.end())
    return found->second;

  std::vector<std::string> names;
  for (const Section &candidate : sections)
    if (candidate.path.size() == 1)
      names.push_back(candidate.path[0]);
  std::string cure = did_you_mean(path[0], names);
  if (path.size() > 1 && by_path.contains({fold(path[0])})) {
    std::vector<std::string> groups; // the subsections that hold only further ones
    for (const Section &candidate : sections)
      if (candidate.path.size() == 2 && candidate.keys.empty() &&
          same_name(candidate.path[0], path[0]))
        groups.push_back(candidate.path[1]);
    cure = did_you_mean(path[1].substr(0, path[1].find('/')), groups);
    if (cure.empty())
      cure = " Is an \"end\" missing before it?";
  } else if (cure.empty())
    cure = fmt::format(" The subsections are {}.", join(names, ", "));
  refuse(statement.location,
         fmt::format("there is no subsection {}.{}", cite(join(path, "/")), cure));
}

std::size_t Lookup::key(const Statement &statement, const Section &section) const
{
  const std::string &typed = statement.key.value();
  if (const auto found = find_key(section, typed))
    return *found;

  std::vector<std::string> homes;
  for (const Section &other : sections)
    if (find_key(other, typed) && std::ranges::count(homes, place_of(other)) == 0)
      homes.push_back(place_of(other));
  std::vector<std::string> names;
  for (const Key &candidate : section.keys)
    names.push_back(candidate.name);

  std::string cure = homes.empty() ? "" : fmt::format(" It belongs {}.", join(homes, " or "));
  cure += did_you_mean(typed, names);
  if (cure.empty() && !names.empty())
    cure = fmt::format(" The keys there are {}.", join(names, ", "));
  refuse(statement.location,
         fmt::format("there is no key {} {}.{}", cite(typed),
                     section.path.empty() ? "outside the subsections"
                                          : "in subsection " + join(section.path, "/"),
                     cure));
}

bool is_spelling_of(std::string_view typed, std::string_view key)
{
  return fold(replace_all(typed, "_", " ")) == fold(key);
}

std::string replacement_warning(const Location &later, const Location &earlier)
{
  return fmt::format("{} replaces the value from line {}. Remove one of the two.", later.describe(),
                     earlier.line);
}

std::string full_name(std::vector<std::string> section, const std::string &key)
{
  section.push_back(key);
  return join(section, "/");
}

} // namespace curlew::input
