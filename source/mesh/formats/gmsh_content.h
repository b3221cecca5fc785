#pragma once

#include <curlew/mesh/serial_mesh.h>

#include <map>
#include <set>
#include <string_view>
#include <utility>

namespace curlew::mesh::gmsh {

struct ElementType {
  int number = 0; ///< Gmsh's
  int dimension = 0;
  int n_nodes = 0;
  int n_vertices = 0;
  std::string_view plural;
};

/// Null for a number that is not in the table.
const ElementType *element_type(int number);

/// A run of elements with one type, elementary entity and set of physical groups.
struct ElementBlock {
  const ElementType *type = nullptr;
  int entity = 0;
  std::vector<int> groups;
  std::vector<GlobalIndex> numbers;
  std::vector<GlobalIndex> node_tags; ///< type->n_nodes for each element
  std::vector<int> order{};           ///< see order_of_nodes(); empty for Gmsh's own
};

/// A dimension and a tag, which together identify an entity or a physical group.
using Key = std::pair<int, int>;

/// What a file of either format holds, still in Gmsh's terms.
struct Content {
  std::vector<GlobalIndex> node_tags;
  std::vector<Point> nodes;
  std::vector<ElementBlock> blocks; ///< of surfaces and volumes
  std::map<Key, std::string> group_names;
  bool repeats_cells = false;    ///< format 2 lists a cell once for each of its groups
  std::vector<Motion> motions;   ///< of periodic surfaces
  std::set<int> partitions;      ///< the partitions that have cells in this file
  std::int64_t n_partitions = 0; ///< of the whole mesh; format 2 does not say
};

/// Throws InputError for unsupported cells, for undefined nodes, and for a file that was
/// saved without a part of its cells or groups.
SerialMesh to_mesh(Content content, const std::string &name);

} // namespace curlew::mesh::gmsh
