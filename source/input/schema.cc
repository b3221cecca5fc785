#include <curlew/input/schema.h>
#include <curlew/input/text.h>

namespace curlew::input {
namespace {

/// The name of a subsection as it is written to a file. deal.II's ParameterHandler would mistake
/// the name "alias", or that of a key beside the subsection, so these get quotes.
std::string heading(const std::string &name, const std::vector<Key> &neighbours)
{
  const bool reserved = name == "alias" || std::ranges::count(neighbours, name, &Key::name) > 0;
  return reserved ? '"' + name + '"' : quote_if_needed(name);
}

} // namespace

std::string Key::restriction() const
{
  if (kinds.empty())
    return condition.when;
  const std::string others = join({kinds.begin(), kinds.end() - 1}, ", ");
  return "in " + (others.empty() ? "" : others + " and ") + kinds.back() + " problems" +
         (condition.when.empty() ? "" : ", " + condition.when);
}

std::string Key::documentation() const
{
  const std::string only = restriction();
  return meaning + " Takes " + binding.pattern.describe() + "." +
         (only.empty() ? "" : " Applies only " + only + ".");
}

Section &Schema::section(const Path &path)
{
  if (!places.contains(path)) {
    Path headings = path;
    if (path.size() >= 2)
      headings.back() = heading(path.back(), section({path.begin(), path.end() - 1}).keys);
    places[path] = all.size();
    all.push_back({path, {}, headings});
  }
  return all[places[path]];
}

void Schema::add(const Path &path, std::vector<Key> keys)
{
  std::ranges::move(keys, std::back_inserter(section(path).keys));
}

void Schema::merge(const Schema &own, const std::string &kind, bool in_use)
{
  for (const Section &from : own.all) {
    std::vector<Key> &keys = section(from.path).keys;
    for (const Key &key : from.keys) {
      auto known = std::ranges::find(keys, key.name, &Key::name);
      if (known == keys.end()) {
        known = keys.insert(known, key);
        known->in_use = in_use;
      } else if (in_use) {
        known->binding = key.binding;
        known->condition = key.condition;
        known->in_use = true;
      }
      if (!key.is_refused)
        known->kinds.push_back(kind);
    }
  }
}

} // namespace curlew::input
