// This reads Exodus II as Cubit writes it. Element blocks are volumes, and side sets are surfaces.

#include "import.h"
#include "mesh/cells/cell_geometry.h"
#include "netcdf_file.h"
#include "printable.h"
#include "readers.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::mesh {
namespace {

// clang-format off
constexpr std::array<std::array<int, 3>, 10> tetrahedron_places{{
    {0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2},
    {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}};
constexpr std::array<std::array<int, 3>, 27> hexahedron_places{{
    {0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {0, 0, 2}, {2, 0, 2}, {2, 2, 2}, {0, 2, 2},
    {1, 0, 0}, {2, 1, 0}, {1, 2, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 1}, {2, 2, 1}, {0, 2, 1},
    {1, 0, 2}, {2, 1, 2}, {1, 2, 2}, {0, 1, 2},
    {1, 1, 1}, {1, 1, 0}, {1, 1, 2}, {0, 1, 1}, {2, 1, 1}, {1, 0, 1}, {1, 2, 1}}};

constexpr std::array<std::array<int, 3>, 18> wedge_places{{
    {0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {2, 0, 2}, {0, 2, 2},
    {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 1}, {0, 2, 1}, {1, 0, 2}, {1, 1, 2}, {0, 1, 2},
    {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
constexpr std::array<std::array<int, 3>, 14> pyramid_places{{
    {0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {0, 0, 2},
    {1, 0, 0}, {2, 1, 0}, {1, 2, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}, {1, 1, 0}}};
constexpr ByCellType<std::span<const std::array<int, 3>>> exodus_places{
    {tetrahedron_places, hexahedron_places, wedge_places, pyramid_places}};

// The vertices of the sides, which the file numbers from 1.
constexpr std::array<std::array<int, 4>, 4> tetrahedron_sides{{
    {0, 1, 3, -1}, {1, 2, 3, -1}, {0, 3, 2, -1}, {0, 2, 1, -1}}};
constexpr std::array<std::array<int, 4>, 6> hexahedron_sides{{
    {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}}};
constexpr std::array<std::array<int, 4>, 5> wedge_sides{{
    {0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1, -1}, {3, 4, 5, -1}}};
constexpr std::array<std::array<int, 4>, 5> pyramid_sides{{
    {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {0, 4, 3, -1}, {0, 3, 2, 1}}};
constexpr ByCellType<std::span<const std::array<int, 4>>> exodus_sides{
    {tetrahedron_sides, hexahedron_sides, wedge_sides, pyramid_sides}};
// clang-format on

class ExodusReader {
public:
  ExodusReader(std::string_view content, const std::string &name) : file(content, name), mesh(name)
  {
  }

  SerialMesh read() &&
  {
    if (file.dimension("num_dim") != 3)
      file.fail("it is no three-dimensional Exodus II mesh, as Curlew needs. Export the volumes in "
                "that format.");
    if (file.dimension("num_processors") > 1)
      file.fail("it is one rank's part of a mesh. Join the parts with epu: Curlew cuts the whole "
                "by itself.");
    read_nodes();
    if (file.has("elem_num_map"))
      element_numbers = file.integers("elem_num_map", file.dimension("num_elem"));
    for_each_group(3, "eb", "num_el_blk", &ExodusReader::read_block);
    for_each_group(2, "ss", "num_side_sets", &ExodusReader::read_side_set);
    return std::move(mesh).finish();
  }

private:
  struct Block {
    GlobalIndex end = 0;            ///< the number of its last element
    const gmsh::ElementType *type;  ///< null for beams and the like
    std::vector<GlobalIndex> nodes; ///< from zero
  };

  /// The number that the user knows, of the element at this place in the file. Places count from 1.
  GlobalIndex number_of(GlobalIndex place) const
  {
    return place >= 1 && place <= std::ssize(element_numbers) ? element_numbers[place - 1] : place;
  }

  void for_each_group(int dimension, const std::string &prefix, const std::string &counter,
                      void (ExodusReader::*read_one)(std::size_t place, int group))
  {
    const std::size_t count = file.dimension(counter);
    if (count == 0)
      return;
    const std::vector<GlobalIndex> ids = file.integers(prefix + "_prop1", count);
    const std::vector<std::string> names = file.names(prefix + "_names", count);
    for (std::size_t k = 0; k < count; ++k) {
      mesh.name_group(dimension, static_cast<int>(ids[k]), input::trim(names[k]));
      (this->*read_one)(k + 1, static_cast<int>(ids[k]));
    }
  }

  void read_nodes()
  {
    const std::size_t n = file.dimension("num_nodes");
    std::vector<double> all;
    if (file.has("coord"))
      all = file.reals("coord", 3 * n);
    else
      for (const char *axis : {"coordx", "coordy", "coordz"})
        std::ranges::copy(file.reals(axis, n), std::back_inserter(all));
    for (std::size_t node = 0; node < n; ++node)
      mesh.add_node({all[node], all[n + node], all[2 * n + node]});
  }

  const gmsh::ElementType *type_of(const std::string &variable, int n_nodes) const
  {
    const std::string name = file.attribute(variable, "elem_type");
    for (const auto &[start, n_vertices] :
         {std::pair("tet", 4), {"pyr", 5}, {"wedge", 6}, {"hex", 8}})
      if (input::fold(name).starts_with(start)) {
        const gmsh::ElementType *type = find_element_type(3, n_vertices, n_nodes);
        if (type == nullptr)
          file.fail(fmt::format(
              "it has elements of the type {} with {} nodes, which is not "
              "supported. Export linear ones, or TETRA10, PYRAMID13, WEDGE15, HEX20 or HEX27.",
              printable(name), n_nodes));
        return type;
      }
    if (input::fold(name).starts_with("nfaced"))
      file.fail("it has polyhedra, which are not supported. Mesh it with tetrahedra or hexahedra.");
    for (const char *start : {"shell", "tri", "quad"})
      if (input::fold(name).starts_with(start))
        return find_element_type(2, n_nodes == 3 || n_nodes == 6 ? 3 : 4, n_nodes);
    return nullptr;
  }

  void read_block(std::size_t place, int group)
  {
    const std::size_t count = file.dimension(fmt::format("num_el_in_blk{}", place));
    if (count == 0)
      return;
    const std::size_t width = file.dimension(fmt::format("num_nod_per_el{}", place));
    const std::string variable = fmt::format("connect{}", place);
    const GlobalIndex start = blocks.empty() ? 0 : blocks.back().end;
    Block &block = blocks.emplace_back(Block{
        start + static_cast<GlobalIndex>(count), type_of(variable, static_cast<int>(width)), {}});
    if (block.type == nullptr)
      return;
    block.nodes = file.integers(variable, count * width);
    for (GlobalIndex &node : block.nodes)
      --node;
    if (block.type->dimension == 2)
      return;

    const CellType type = type_with_vertices(block.type->n_vertices);
    const std::vector<int> order = order_of_nodes(type, exodus_places[type].first(width));
    for (std::size_t k = 0; k < count; ++k)
      mesh.add_element(*block.type, group, std::span(block.nodes).subspan(k * width, width), order,
                       number_of(start + 1 + static_cast<GlobalIndex>(k)));
  }

  void read_side_set(std::size_t place, int group)
  {
    const std::size_t count = file.dimension(fmt::format("num_side_ss{}", place));
    if (count == 0)
      return;
    const std::vector<GlobalIndex> elements = file.integers(fmt::format("elem_ss{}", place), count);
    const std::vector<GlobalIndex> sides = file.integers(fmt::format("side_ss{}", place), count);
    for (std::size_t k = 0; k < count; ++k)
      add_side(group, elements[k], sides[k]);
  }

  /// The sides 1 and 2 of a shell are its two faces, which count if they lie on a volume element.
  /// Its other sides are edges, and those are passed over like the sides of a beam.
  void add_side(int group, GlobalIndex element, GlobalIndex side)
  {
    const auto block = std::ranges::lower_bound(blocks, element, {}, &Block::end);
    if (element < 1 || block == blocks.end())
      file.fail(fmt::format("side set {} refers to the element in place {} of the file, which has "
                            "no such element. Save the mesh again.",
                            group, element));
    if (block->type == nullptr || (block->type->dimension == 2 && side != 1 && side != 2))
      return;
    std::array corners{0, 1, 2, block->type->n_vertices == 3 ? -1 : 3};
    if (block->type->dimension == 3) {
      const auto all = exodus_sides[type_with_vertices(block->type->n_vertices)];
      if (side < 1 || side > std::ssize(all))
        file.fail(fmt::format(
            "side set {} has side {} of element {}, which has no such side. Save the mesh again.",
            group, side, number_of(element)));
      corners = all[side - 1];
    }

    const std::size_t first =
        block->nodes.size() - (block->end + 1 - element) * block->type->n_nodes;
    const int n_corners = corners[3] < 0 ? 3 : 4;
    std::array<GlobalIndex, 4> nodes{};
    for (int corner = 0; corner < n_corners; ++corner)
      nodes[corner] = block->nodes[first + corners[corner]];
    mesh.add_element(*find_element_type(2, n_corners, n_corners), group,
                     std::span(nodes).first(n_corners), {}, number_of(element));
  }

  NetcdfFile file;
  Import mesh;
  std::vector<Block> blocks;
  std::vector<GlobalIndex> element_numbers; ///< by place; empty if the file has no map
};

} // namespace

SerialMesh parse_exodus(std::string_view content, const std::string &name)
{
  return ExodusReader(content, name).read();
}

} // namespace curlew::mesh
