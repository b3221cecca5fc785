#include "gmsh_sections.h"

#include <curlew/input/encoding.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace curlew::mesh::gmsh {
namespace {

constexpr std::size_t most_groups_of_an_entity = 1000;

/// A count that stands on a line of its own, as text even in a binary file.
std::size_t read_count_line(Cursor &cursor, int values_per_item)
{
  const auto count = cursor.text<std::int64_t>();
  if (cursor.is_binary())
    cursor.rest_of_line();
  return cursor.checked(count, values_per_item);
}

Point read_coordinates(Cursor &cursor)
{
  const Point point = cursor.point();
  if (!std::ranges::all_of(point, [](double x) { return std::isfinite(x); }))
    cursor.fail("a node has a coordinate that is not finite. Generate the mesh again.");
  return point;
}

void skip_reals(Cursor &cursor, int count)
{
  for (int i = 0; i < count; ++i)
    cursor.real();
}

const ElementType &read_element_type(Cursor &cursor)
{
  const int number = cursor.integer();
  const ElementType *type = element_type(number);
  if (type == nullptr)
    cursor.fail(fmt::format("elements of Gmsh's type {} are not supported. Use tetrahedra, "
                            "hexahedra, prisms or pyramids of order 1, 2 or 3.",
                            number));
  return *type;
}

/// A negative tag is the same group, oriented the other way.
int group_number(int tag)
{
  return std::abs(std::max(tag, -std::numeric_limits<int>::max()));
}

/// Reads an element from its tags on.
void read_element_2(Cursor &cursor, Content &content, const ElementType &type, GlobalIndex number,
                    std::size_t n_tags)
{
  const int group = n_tags > 0 ? group_number(cursor.integer()) : 0;
  const int entity = n_tags > 1 ? cursor.integer() : 0;
  // Further tags are a count and so many partitions, the first of which owns the element.
  const bool is_partitioned = n_tags > 2 && std::cmp_equal(cursor.integer(), n_tags - 3);
  const int partition = n_tags > 3 ? cursor.integer() : 0;
  for (std::size_t tag = 4; tag < n_tags; ++tag)
    cursor.integer();
  if (is_partitioned && partition > 0 && type.dimension == 3)
    content.partitions.insert(partition);

  const auto continues = [&](const ElementBlock &last) {
    return last.type == &type && last.entity == entity &&
           (last.groups.empty() ? 0 : last.groups[0]) == group;
  };
  if (content.blocks.empty() || !continues(content.blocks.back()))
    content.blocks.push_back({&type, entity, std::vector<int>(group == 0 ? 0 : 1, group), {}, {}});
  ElementBlock &block = content.blocks.back();
  block.numbers.push_back(number);
  for (int node = 0; node < type.n_nodes; ++node)
    block.node_tags.push_back(cursor.size());
}

std::vector<int> read_tags(Cursor &cursor)
{
  std::vector<int> tags(cursor.count(1));
  for (int &tag : tags)
    tag = cursor.integer();
  return tags;
}

void read_entity(Cursor &cursor, Content &content, ModelEntities &model, int dimension,
                 bool partitioned)
{
  const Key key{dimension, cursor.integer()};
  Key parent = key;
  if (partitioned) {
    parent = Key{cursor.integer(), cursor.integer()};
    const std::vector<int> partitions = read_tags(cursor);
    if (dimension == 3)
      content.partitions.insert(partitions.begin(), partitions.end());
  }
  skip_reals(cursor, dimension == 0 ? 3 : 6); // the bounding box
  std::vector<int> groups = read_tags(cursor);
  if (groups.size() > most_groups_of_an_entity)
    cursor.fail(fmt::format("an entity is in more than {} physical groups. Use fewer.",
                            most_groups_of_an_entity));
  if (dimension > 0)
    read_tags(cursor); // the boundary

  std::ranges::transform(groups, groups.begin(), group_number);
  model[key] = {parent, std::move(groups)};
}

/// Reads the first line of $Nodes or $Elements, and returns the number of blocks.
std::size_t read_block_count(Cursor &cursor)
{
  const std::size_t n_blocks = cursor.count(4);
  cursor.count(2);
  cursor.size(); // the least and the greatest tag
  cursor.size();
  return n_blocks;
}

} // namespace

void read_group_names(Cursor &cursor, Content &content)
{
  for (std::size_t n = read_count_line(cursor, 1); n > 0; --n) {
    const Key key{cursor.text<int>(), cursor.text<int>()};
    const std::string_view line = cursor.rest_of_line();
    const std::size_t first = line.find_first_not_of(" \t\r\"");
    if (first == std::string_view::npos)
      continue;
    std::string name =
        input::as_utf8(line.substr(first, line.find_last_not_of(" \t\r\"") + 1 - first));
    std::ranges::replace_if(
        name, [](unsigned char c) { return c < ' '; }, ' ');
    content.group_names[key] = std::move(name);
  }
}

void read_nodes_2(Cursor &cursor, Content &content, bool parametric)
{
  for (std::size_t n = read_count_line(cursor, 4); n > 0; --n) {
    content.node_tags.push_back(cursor.size());
    content.nodes.push_back(read_coordinates(cursor));
    if (parametric) {
      const int dimension = cursor.integer();
      cursor.integer();
      skip_reals(cursor, dimension < 3 ? dimension : 0);
    }
  }
}

void read_elements_2(Cursor &cursor, Content &content)
{
  for (std::size_t left = read_count_line(cursor, 2); left > 0;) {
    if (!cursor.is_binary()) {
      const GlobalIndex number = cursor.size();
      const ElementType &type = read_element_type(cursor);
      read_element_2(cursor, content, type, number, cursor.count(1));
      --left;
      continue;
    }
    const ElementType &type = read_element_type(cursor);
    const std::size_t n_elements = cursor.count(1 + type.n_nodes);
    const std::size_t n_tags = cursor.count(1);
    if (n_elements > left)
      cursor.fail("$Elements holds more elements than it announces. Save the mesh again.");
    for (std::size_t i = 0; i < n_elements; ++i)
      read_element_2(cursor, content, type, cursor.size(), n_tags);
    left -= n_elements;
  }
}

void read_entities_4(Cursor &cursor, Content &content, ModelEntities &model, bool partitioned)
{
  if (partitioned) {
    content.n_partitions = cursor.size();
    for (std::size_t n = 2 * cursor.count(2); n > 0; --n) // ghost entities and their partitions
      cursor.integer();
  }
  const std::array counts{cursor.count(5), cursor.count(9), cursor.count(9), cursor.count(9)};
  for (int dimension = 0; dimension < 4; ++dimension)
    for (std::size_t i = 0; i < counts[dimension]; ++i)
      read_entity(cursor, content, model, dimension, partitioned);
}

void read_nodes_4(Cursor &cursor, Content &content)
{
  for (std::size_t n_blocks = read_block_count(cursor); n_blocks > 0; --n_blocks) {
    const int dimension = cursor.integer();
    cursor.integer();
    const bool parametric = cursor.integer() != 0;
    const std::size_t n_nodes = cursor.count(4);
    for (std::size_t i = 0; i < n_nodes; ++i)
      content.node_tags.push_back(cursor.size());
    for (std::size_t i = 0; i < n_nodes; ++i) {
      content.nodes.push_back(read_coordinates(cursor));
      skip_reals(cursor, parametric ? dimension : 0);
    }
  }
}

void read_elements_4(Cursor &cursor, Content &content)
{
  for (std::size_t n_blocks = read_block_count(cursor); n_blocks > 0; --n_blocks) {
    ElementBlock &block = content.blocks.emplace_back();
    cursor.integer(); // the dimension, which the type gives too
    block.entity = cursor.integer();
    block.type = &read_element_type(cursor);
    block.numbers.resize(cursor.count(1 + block.type->n_nodes));
    block.node_tags.reserve(block.numbers.size() * block.type->n_nodes);
    for (GlobalIndex &number : block.numbers) {
      number = cursor.size();
      for (int node = 0; node < block.type->n_nodes; ++node)
        block.node_tags.push_back(cursor.size());
    }
  }
}

void read_motions(Cursor cursor, int version, std::vector<Motion> &motions)
try {
  constexpr std::size_t most_motions = 100;
  const auto read_matrix = [&](auto next_number) {
    Motion motion;
    for (int row = 0; row < 3; ++row) {
      for (Vector3 &column : motion.rotation)
        column[row] = next_number();
      motion.shift[row] = next_number();
    }
    if (motions.size() < most_motions && std::ranges::count(motions, motion) == 0)
      motions.push_back(motion);
  };
  if (version == 2) { // as text, even in a binary file
    for (auto word = cursor.word(); !word.empty() && !word.starts_with('$'); word = cursor.word())
      if (word == "Affine")
        read_matrix([&] { return cursor.text<double>(); });
    return;
  }
  for (std::size_t n_links = cursor.count(5); n_links > 0; --n_links) {
    for (int k = 0; k < 3; ++k) // the dimension and the two entities
      cursor.integer();
    std::size_t n_values = cursor.count(1);
    if (n_values == 16) {
      read_matrix([&] { return cursor.real(); });
      n_values = 4;
    }
    for (; n_values > 0; --n_values)
      cursor.real();
    for (std::size_t n_nodes = 2 * cursor.count(2); n_nodes > 0; --n_nodes)
      cursor.size();
  }
} catch (const InputError &) {
  return;
}

} // namespace curlew::mesh::gmsh
