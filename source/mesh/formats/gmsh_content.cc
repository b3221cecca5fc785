#include "gmsh_content.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/hash.h"
#include "node_orders.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace curlew::mesh::gmsh {
namespace {

// The table goes up to order 4, so that a file can be read far enough to refuse its cells by name.
// clang-format off
constexpr auto element_types = std::to_array<ElementType>({
    {4, 3, 4, 4, "tetrahedra"},     {11, 3, 10, 4, "tetrahedra"},   {29, 3, 20, 4, "tetrahedra"},
    {30, 3, 35, 4, "tetrahedra"},   {137, 3, 16, 4, "tetrahedra"},  {32, 3, 22, 4, "tetrahedra"},
    {5, 3, 8, 8, "hexahedra"},      {17, 3, 20, 8, "hexahedra"},    {12, 3, 27, 8, "hexahedra"},
    {92, 3, 64, 8, "hexahedra"},    {93, 3, 125, 8, "hexahedra"},   {99, 3, 32, 8, "hexahedra"},
    {6, 3, 6, 6, "prisms"},         {18, 3, 15, 6, "prisms"},       {13, 3, 18, 6, "prisms"},
    {90, 3, 40, 6, "prisms"},       {91, 3, 75, 6, "prisms"},
    {7, 3, 5, 5, "pyramids"},       {19, 3, 13, 5, "pyramids"},     {14, 3, 14, 5, "pyramids"},
    {118, 3, 30, 5, "pyramids"},    {119, 3, 55, 5, "pyramids"},
    {2, 2, 3, 3, "triangles"},      {9, 2, 6, 3, "triangles"},      {20, 2, 9, 3, "triangles"},
    {21, 2, 10, 3, "triangles"},    {22, 2, 12, 3, "triangles"},    {23, 2, 15, 3, "triangles"},
    {3, 2, 4, 4, "quadrangles"},    {16, 2, 8, 4, "quadrangles"},   {10, 2, 9, 4, "quadrangles"},
    {39, 2, 12, 4, "quadrangles"},  {36, 2, 16, 4, "quadrangles"},  {37, 2, 25, 4, "quadrangles"},
    {1, 1, 2, 2, "lines"},          {8, 1, 3, 2, "lines"},          {26, 1, 4, 2, "lines"},
    {27, 1, 5, 2, "lines"},         {15, 0, 1, 1, "points"}});
// clang-format on

/// The degree of a cell's geometry, or zero if its type is not supported.
int degree_of(const ElementType &type)
{
  const ReferenceCell &cell = reference_cell(type_with_vertices(type.n_vertices));
  for (int degree = 1; degree <= max_geometry_degree; ++degree)
    if (type.n_nodes == cell.n_nodes(degree))
      return degree;
  return type.n_nodes == cell.n_vertices + cell.n_edges() ? 2 : 0;
}

CellKinds kinds_of_cells(const Content &content, const std::string &name)
{
  std::set<const ElementType *> types;
  for (const ElementBlock &block : content.blocks)
    if (block.type->dimension == 3)
      types.insert(block.type);
  if (types.empty())
    throw InputError(name + " has no volume elements. Mesh it with `gmsh -3`; if it has physical "
                            "groups, Gmsh saves only those, so add a Physical Volume.\nIf it is a "
                            "drawing in the plane, set Mesh/Section to planar or axisymmetric.");

  std::vector<CellType> shapes;
  std::set<int> degrees;
  std::vector<std::string> found;
  for (const ElementType *type : types) {
    shapes.push_back(type_with_vertices(type->n_vertices));
    degrees.insert(degree_of(*type));
    found.push_back(fmt::format("{}-node {}", type->n_nodes, type->plural));
  }
  if (degrees.size() > 1 || degrees.contains(0))
    throw InputError(
        fmt::format("{} has {}, which is not supported. Mesh it with cells of one order, "
                    "1, 2 or 3, and at order 3 with Mesh.SecondOrderIncomplete = 0.",
                    name, fmt::join(found, " and ")));
  return {shapes, *degrees.begin()};
}

/// Format 2 does not count the partitions. There, the first piece differs from a whole mesh in one
/// partition by the name that Gmsh gives it, or by the gaps that the others leave among its nodes.
void require_all_partitions(const Content &content, const std::string &name)
{
  if (content.partitions.size() != 1)
    return;
  const int partition = *content.partitions.begin();
  const auto is_past_count = [&](GlobalIndex tag) { return tag > std::ssize(content.node_tags); };
  const bool looks_split =
      name.ends_with("_1.msh") || std::ranges::any_of(content.node_tags, is_past_count);
  if (content.n_partitions > 1 || partition > 1 || (content.n_partitions == 0 && looks_split))
    throw InputError(fmt::format(
        "{} holds only partition {} of a mesh that was split into files. Save the whole mesh in "
        "one, without -part_split or Mesh.PartitionSplitMeshFiles: Curlew cuts it by itself.",
        name, partition));
}

/// With Mesh.SaveAll, format 2 keeps the names of the groups but puts no element into any. The
/// elementary numbers would then pass for the groups'.
void require_groups(const Content &content, const std::string &name)
{
  const auto has_none = [](const ElementBlock &block) { return block.groups.empty(); };
  const auto is_needed = [](const auto &entry) { return entry.first.first >= 2; };
  if (content.repeats_cells && std::ranges::any_of(content.group_names, is_needed) &&
      std::ranges::all_of(content.blocks, has_none))
    throw InputError(
        name + " names physical groups, but no element is in one: format 2.2 loses them "
               "with Mesh.SaveAll = 1 or -save_all. Save the mesh without that, or in format 4.1.");
}

/// Finds nodes by their tags, which may have gaps and come in any order.
class NodeFinder {
public:
  NodeFinder(const std::vector<GlobalIndex> &tags, std::string file) : name(std::move(file))
  {
    sorted.reserve(tags.size());
    for (const GlobalIndex tag : tags)
      sorted.emplace_back(tag, static_cast<int>(sorted.size()));
    std::ranges::sort(sorted);
    const auto twice = std::ranges::adjacent_find(sorted, {}, &Entry::first);
    if (twice != sorted.end())
      throw InputError(
          fmt::format("{} defines node {} twice. Save the mesh again.", name, twice->first));
  }

  int operator()(GlobalIndex tag, GlobalIndex element) const
  {
    if (tag >= 1 && tag <= std::ssize(sorted) && sorted[tag - 1].first == tag)
      return sorted[tag - 1].second;
    const auto found = std::ranges::lower_bound(sorted, tag, {}, &Entry::first);
    if (found == sorted.end() || found->first != tag)
      throw InputError(fmt::format("{}: element {} uses node {}, which $Nodes does not define. "
                                   "Save the mesh again.",
                                   name, element, tag));
    return found->second;
  }

private:
  using Entry = std::pair<GlobalIndex, int>;
  std::vector<Entry> sorted;
  std::string name;
};

/// In a file without physical volumes, the elementary entities take the place of missing groups.
void default_to_entities(Content &content)
{
  for (const int dimension : {3, 2}) {
    const auto is_grouped = [&](const ElementBlock &block) {
      return block.type->dimension == dimension && !block.groups.empty();
    };
    if (std::ranges::any_of(content.blocks, is_grouped))
      return;
    for (ElementBlock &block : content.blocks)
      if (block.type->dimension == dimension)
        block.groups = {block.entity};
    std::erase_if(content.group_names,
                  [&](const auto &entry) { return entry.first.first == dimension; });
  }
}

/// Lists the groups of one dimension, and replaces the blocks' group numbers by indices into it.
std::vector<PhysicalGroup> index_groups(Content &content, int dimension)
{
  std::set<int> numbers;
  for (const ElementBlock &block : content.blocks)
    if (block.type->dimension == dimension)
      numbers.insert(block.groups.begin(), block.groups.end());
  std::vector<PhysicalGroup> groups;
  groups.reserve(numbers.size());
  for (const int number : numbers)
    groups.push_back({number, content.group_names[{dimension, number}]});

  for (ElementBlock &block : content.blocks)
    if (block.type->dimension == dimension)
      for (int &group : block.groups)
        group =
            std::ranges::lower_bound(groups, group, {}, &PhysicalGroup::number) - groups.begin();
  return groups;
}

/// Gives each distinct set of volumes an index.
class VolumeSets {
public:
  int index(std::vector<int> volumes)
  {
    std::ranges::sort(volumes);
    volumes.erase(std::unique(volumes.begin(), volumes.end()), volumes.end());
    const auto [entry, is_new] = indices.try_emplace(volumes, static_cast<int>(sets.size()));
    if (is_new)
      sets.push_back(std::move(volumes));
    return entry->second;
  }

  int index_of_union(int a, int b)
  {
    std::vector<int> both = sets[a];
    both.insert(both.end(), sets[b].begin(), sets[b].end());
    return index(std::move(both));
  }

  std::vector<std::vector<int>> sets;

private:
  std::map<std::vector<int>, int> indices;
};

void add_cells(SerialMesh &mesh, const ElementBlock &block, const NodeFinder &find, int volume_set)
{
  const int n_nodes = block.type->n_nodes;
  const CellType type = type_with_vertices(block.type->n_vertices);
  const std::vector<int> order =
      block.order.empty() ? gmsh_order(type, mesh.geometry_degree(), n_nodes) : block.order;
  std::vector<int> nodes(order.size());
  for (std::size_t i = 0; i < block.numbers.size(); ++i) {
    std::ranges::transform(order, nodes.begin(), [&](int place) {
      return place < 0 ? -1 : find(block.node_tags[i * n_nodes + place], block.numbers[i]);
    });
    if (n_nodes < std::ssize(nodes))
      complete_nodes(type, nodes, mesh.nodes);
    mesh.add_cell(type, nodes);
    mesh.element_numbers.push_back(block.numbers[i]);
    mesh.cell_volume_sets.push_back(volume_set);
  }
}

void add_faces(SerialMesh &mesh, const ElementBlock &block, const NodeFinder &find)
{
  for (const int surface : block.groups)
    for (std::size_t i = 0; i < block.numbers.size(); ++i) {
      TaggedFace face{{-1, -1, -1, -1}, surface};
      for (int v = 0; v < block.type->n_vertices; ++v)
        face.vertices[v] = find(block.node_tags[i * block.type->n_nodes + v], block.numbers[i]);
      mesh.tagged_faces.push_back(face);
    }
}

/// Keeps the first of the cells with equal vertices, in the volumes of them all.
void merge_repeated_cells(SerialMesh &mesh, VolumeSets &sets)
{
  std::vector<std::pair<std::uint64_t, int>> keys(mesh.n_cells());
  for (int cell = 0; cell < std::ssize(keys); ++cell) {
    keys[cell].second = cell;
    for (const int vertex : mesh.vertices_of(cell))
      keys[cell].first += hash(0, vertex);
  }
  std::ranges::sort(keys);

  std::vector<bool> repeated(keys.size());
  std::vector<int> &set_of = mesh.cell_volume_sets;
  for (std::size_t i = keys.size() - 1; i > 0; --i) {
    const int cell = keys[i].second, earlier = keys[i - 1].second;
    if (keys[i].first != keys[i - 1].first ||
        !std::ranges::is_permutation(mesh.vertices_of(cell), mesh.vertices_of(earlier)))
      continue;
    repeated[cell] = true;
    set_of[earlier] = sets.index_of_union(set_of[earlier], set_of[cell]);
  }

  const std::size_t stride = mesh.kinds.n_nodes;
  std::size_t kept = 0;
  for (std::size_t cell = 0; cell < keys.size(); ++cell) {
    if (repeated[cell])
      continue;
    for (std::size_t node = 0; node < stride; ++node)
      mesh.cell_nodes[kept * stride + node] = mesh.cell_nodes[cell * stride + node];
    mesh.cell_types[kept] = mesh.cell_types[cell];
    mesh.element_numbers[kept] = mesh.element_numbers[cell];
    set_of[kept++] = set_of[cell];
  }
  mesh.cell_nodes.resize(kept * stride);
  mesh.cell_types.resize(kept);
  mesh.element_numbers.resize(kept);
  set_of.resize(kept);
}

} // namespace

const ElementType *element_type(int number)
{
  const auto *found = std::ranges::find(element_types, number, &ElementType::number);
  return found == element_types.end() ? nullptr : found;
}

SerialMesh to_mesh(Content content, const std::string &name)
{
  require_all_partitions(content, name);
  SerialMesh mesh;
  mesh.kinds = kinds_of_cells(content, name);
  require_groups(content, name);

  mesh.name = name;
  mesh.motions = std::move(content.motions);
  mesh.nodes = std::move(content.nodes);

  default_to_entities(content);
  mesh.volumes = index_groups(content, 3);
  mesh.surfaces = index_groups(content, 2);

  const NodeFinder find(content.node_tags, name);
  VolumeSets sets;
  for (const ElementBlock &block : content.blocks)
    if (block.type->dimension == 3)
      add_cells(mesh, block, find, sets.index(block.groups));
    else
      add_faces(mesh, block, find);
  if (content.repeats_cells && mesh.volumes.size() > 1)
    merge_repeated_cells(mesh, sets);
  mesh.volume_sets = std::move(sets.sets);

  return mesh;
}

} // namespace curlew::mesh::gmsh
