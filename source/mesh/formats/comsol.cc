// This reads COMSOL's text files, with one object of the class Mesh in its version 4 or 8, and any
// selections.

#include "import.h"
#include "mesh/cells/cell_geometry.h"
#include "printable.h"
#include "readers.h"
#include "words.h"

#include <curlew/mesh/lagrange_shapes.h>

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

namespace curlew::mesh {
namespace {

struct ComsolShape {
  std::string_view name; ///< at the second order it ends in 2
  int dimension, n_vertices;
};

constexpr std::array<ComsolShape, 8> comsol_shapes{{{"vtx", 0, 1},
                                                    {"edg", 1, 2},
                                                    {"tri", 2, 3},
                                                    {"quad", 2, 4},
                                                    {"tet", 3, 4},
                                                    {"pyr", 3, 5},
                                                    {"prism", 3, 6},
                                                    {"hex", 3, 8}}};

/// The vertices come first. They are sorted by z, then y, then x, and so are the other nodes.
std::vector<int> comsol_order(const gmsh::ElementType &type)
{
  if (type.dimension < 3)
    return {};
  const CellType shape = type_with_vertices(type.n_vertices);
  const int degree = type.n_nodes == type.n_vertices ? 1 : 2;
  std::vector<Point> places = reference_nodes(shape, degree);
  std::sort(places.begin() + type.n_vertices, places.end(), [](const Point &a, const Point &b) {
    return std::tie(a[2], a[1], a[0]) < std::tie(b[2], b[1], b[0]);
  });
  return order_of_nodes(shape, degree, places);
}

/// The file counts domains from 1 and boundaries from 0. COMSOL shows both from 1.
int as_shown(Words &words, int dimension)
{
  const int index = words.integer();
  return dimension < 3 && index < std::numeric_limits<int>::max() ? index + 1 : index;
}

const gmsh::ElementType &read_comsol_type(Words &words)
{
  const std::string_view name = words.counted_text();
  const auto *shape =
      std::ranges::find(comsol_shapes, name.substr(0, name.size() - (name.ends_with('2') ? 1 : 0)),
                        &ComsolShape::name);
  const int n_nodes = words.integer();
  const gmsh::ElementType *type =
      shape == comsol_shapes.end()
          ? nullptr
          : find_element_type(shape->dimension, shape->n_vertices, n_nodes);
  const bool is_serendipity = n_nodes == 13 || n_nodes == 15 || n_nodes == 20;
  if (type == nullptr || is_serendipity)
    words.fail(fmt::format("elements of the type \"{}\" with {} nodes are not supported. Export "
                           "linear or second-order ones.",
                           printable(name), n_nodes));
  return *type;
}

void read_comsol_elements(Words &words, int first_node, Import &mesh)
{
  const gmsh::ElementType &type = read_comsol_type(words);
  const std::size_t width = type.n_nodes, n_elements = words.count(width);
  std::vector<GlobalIndex> nodes(n_elements * width);
  std::ranges::generate(nodes, [&] { return GlobalIndex{words.integer()} - first_node; });

  const std::size_t n_indices = words.count(1);
  if (n_indices != 0 && n_indices != n_elements)
    words.fail(fmt::format("{} elements have {} geometric entities. Save the mesh again.",
                           n_elements, n_indices));
  const std::vector<int> order = comsol_order(type);
  for (std::size_t k = 0; k < n_elements; ++k)
    if (const int group = n_indices == 0 ? 1 : as_shown(words, type.dimension); type.dimension >= 2)
      mesh.add_element(type, group, std::span(nodes).subspan(k * width, width), order);
}

void read_comsol_mesh(Words &words, Import &mesh)
{
  const int version = words.integer();
  if (version != 4 && version != 8)
    words.fail(fmt::format("the mesh has version {} of COMSOL's format, and only 4 and 8 are "
                           "supported. Export it in one of those.",
                           version));
  if (words.integer() != 3)
    words.fail("the mesh is not three-dimensional, as Curlew needs it. Sweep it by one layer.");
  if (version == 8 && words.integer() != 0)
    words.fail("the mesh includes a geometric model, which is not supported. Export it without.");
  std::size_t n_nodes = words.count(3);
  const int first_node = version == 4 ? words.integer() : 0;
  for (; n_nodes > 0; --n_nodes)
    mesh.add_node(words.point());
  for (std::size_t n_types = words.count(4); n_types > 0; --n_types)
    read_comsol_elements(words, first_node, mesh);
}

void read_selection(Words &words, Import &mesh)
{
  words.integer(); // the version
  const std::string_view label = words.counted_text();
  words.counted_text(); // the mesh's tag
  const int dimension = words.integer();
  std::vector<int> members(words.count(1));
  std::ranges::generate(members, [&] { return as_shown(words, dimension); });
  mesh.add_union(dimension, label, std::move(members));
}

} // namespace

bool is_comsol(std::string_view content)
{
  Words words(content, "");
  return words.word() == "0" && words.word() == "1" &&
         content.substr(0, 1 << 20).find("3 obj") != std::string_view::npos;
}

SerialMesh parse_comsol(std::string_view content, const std::string &name)
{
  Words words(content, name);
  words.word();
  words.word();
  std::size_t n_objects = 0;
  for (int list = 0; list < 2; ++list) // the objects' tags, and their types
    for (std::size_t left = n_objects = words.count(2); left > 0; --left)
      words.counted_text();

  Import mesh(name);
  for (bool has_mesh = false; n_objects > 0; --n_objects) {
    if (words.integer() != 0 || words.integer() != 0 || words.integer() != 1)
      words.fail("expected the start of an object. The file is damaged: save the mesh again.");
    const std::string_view kind = words.counted_text();
    if (kind == "Selection")
      read_selection(words, mesh);
    else if (kind == "Mesh" && !std::exchange(has_mesh, true))
      read_comsol_mesh(words, mesh);
    else
      words.fail(fmt::format(
          "the file has {} \"{}\". Export one mesh alone, of a geometry that is formed as a union.",
          has_mesh ? "a further" : "a", printable(kind)));
  }
  return std::move(mesh).finish();
}

} // namespace curlew::mesh
