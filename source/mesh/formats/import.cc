#include "import.h"

#include <curlew/input/encoding.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::mesh {

void Import::add_node(const Point &point)
{
  if (!std::ranges::all_of(point, [](double x) { return std::isfinite(x); }))
    throw InputError(name +
                     " has a node with a coordinate that is not finite. Generate the mesh again.");
  content.nodes.push_back(point);
  content.node_tags.push_back(std::ssize(content.nodes));
}

void Import::add_element(const gmsh::ElementType &type, int group,
                         std::span<const GlobalIndex> nodes, NodeOrder order,
                         std::optional<GlobalIndex> number)
{
  const auto [place, is_new] = blocks.try_emplace({type.number, group}, content.blocks.size());
  if (is_new)
    content.blocks.push_back({&type, group, {group}, {}, {}, {order.begin(), order.end()}});
  gmsh::ElementBlock &block = content.blocks[place->second];
  block.numbers.push_back(number.value_or(++n_elements[type.dimension]));
  for (const GlobalIndex node : nodes)
    block.node_tags.push_back(node + 1);
}

void Import::name_group(int dimension, int group, std::string_view group_name)
{
  content.group_names[{dimension, group}] = input::as_utf8(std::string(group_name));
}

void Import::add_union(int dimension, std::string_view union_name, std::vector<int> members)
{
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  unions.push_back({dimension, std::string(union_name), std::move(members)});
}

void Import::require_nodes() const
{
  for (const gmsh::ElementBlock &block : content.blocks)
    for (std::size_t k = 0; k < block.node_tags.size(); ++k)
      if (block.node_tags[k] < 1 || block.node_tags[k] > std::ssize(content.nodes))
        throw InputError(fmt::format(
            "{}: {} {} uses a node that is not among the file's {}. Save the mesh again.", name,
            block.type->dimension == 3 ? "element" : "face", block.numbers[k / block.type->n_nodes],
            content.nodes.size()));
}

// Unions have no numbers in the file. They get very high ones, which no user would mistake for
// those of other groups.
void Import::add_unions()
{
  constexpr int first_number = 1'000'000'001;
  constexpr std::size_t most_unions = 10'000;
  if (unions.size() > most_unions)
    throw InputError(
        fmt::format("{} has {} named sets, and the limit is {}. Remove those that are not needed.",
                    name, unions.size(), most_unions));
  for (gmsh::ElementBlock &block : content.blocks) {
    if (block.entity >= first_number && !unions.empty())
      throw InputError(
          fmt::format("{} has a group with the number {}, and the limit is {}. Renumber it.", name,
                      block.entity, first_number - 1));
    for (int k = 0; k < std::ssize(unions); ++k)
      if (unions[k].dimension == block.type->dimension &&
          std::ranges::binary_search(unions[k].members, block.entity))
        block.groups.push_back(first_number + k);
  }
  for (int k = 0; k < std::ssize(unions); ++k)
    name_group(unions[k].dimension, first_number + k, unions[k].name);
}

SerialMesh Import::finish() &&
{
  if (n_elements[3] == 0)
    throw InputError(name + " has no volume elements. Mesh the volumes, and export them too.");
  require_nodes();
  add_unions();
  return gmsh::to_mesh(std::move(content), name);
}

const gmsh::ElementType *find_element_type(int dimension, int n_vertices, int n_nodes)
{
  constexpr int last_of_second_order = 19;
  for (int number = 1; number <= last_of_second_order; ++number)
    if (const gmsh::ElementType *type = gmsh::element_type(number);
        type != nullptr && type->dimension == dimension && type->n_vertices == n_vertices &&
        type->n_nodes == n_nodes)
      return type;
  return nullptr;
}

} // namespace curlew::mesh
