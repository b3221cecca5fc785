#pragma once

#include "gmsh_content.h"
#include "node_orders.h"

#include <optional>

namespace curlew::mesh {

/// Gathers another program's mesh in Gmsh's terms, so that it gets the same checks.
class Import {
public:
  /// The file's index of each of our nodes; see gmsh::ElementBlock::order.
  using NodeOrder = std::span<const int>;

  explicit Import(std::string file_name) : name(std::move(file_name)) {}

  /// Throws InputError for a coordinate that is not finite.
  void add_node(const Point &point);

  /// Adds an element of the volume or the surface with this number. Nodes are counted from zero,
  /// and may be added later. Messages name the element by `number`, or else by its place among the
  /// elements of its dimension.
  void add_element(const gmsh::ElementType &type, int group, std::span<const GlobalIndex> nodes,
                   NodeOrder order = {}, std::optional<GlobalIndex> number = std::nullopt);

  void name_group(int dimension, int group, std::string_view group_name);

  /// A further volume or surface, which is made of those with these numbers.
  void add_union(int dimension, std::string_view union_name, std::vector<int> members);

  /// Throws InputError.
  SerialMesh finish() &&;

private:
  struct Union {
    int dimension = 0;
    std::string name;
    std::vector<int> members;
  };

  void require_nodes() const;
  void add_unions();

  std::string name;
  gmsh::Content content;
  std::map<std::pair<int, int>, std::size_t> blocks; ///< by type and group
  std::array<GlobalIndex, 4> n_elements{};           ///< by dimension
  std::vector<Union> unions;
};

/// The type of first or second order with these numbers of vertices and nodes, or null.
const gmsh::ElementType *find_element_type(int dimension, int n_vertices, int n_nodes);

} // namespace curlew::mesh
