// This reads MFEM's conforming meshes with straight cells, in the versions 1.0, 1.2 and 1.3 of its
// format.

#include "import.h"
#include "printable.h"
#include "readers.h"
#include "words.h"

#include <fmt/format.h>

#include <algorithm>

namespace curlew::mesh {
namespace {

void read_mfem_elements(Words &words, int dimension, Import &mesh)
{
  // The table is indexed by MFEM's number of the geometry. The vertices are in Gmsh's order.
  constexpr std::array<std::array<int, 2>, 8> dimension_and_vertices{
      {{0, 1}, {1, 2}, {2, 3}, {2, 4}, {3, 4}, {3, 8}, {3, 6}, {3, 5}}};
  std::array<const gmsh::ElementType *, dimension_and_vertices.size()> types{};
  std::ranges::transform(dimension_and_vertices, types.begin(), [](const auto &shape) {
    return find_element_type(shape[0], shape[1], shape[1]);
  });

  std::vector<GlobalIndex> nodes;
  for (std::size_t left = words.count(5); left > 0; --left) {
    const int attribute = words.integer(), geometry = words.integer();
    if (geometry < 0 || geometry >= std::ssize(types) || types[geometry]->dimension != dimension)
      words.fail(fmt::format("the geometry {} is none of dimension {}. Save the mesh again.",
                             geometry, dimension));
    nodes.resize(types[geometry]->n_nodes);
    std::ranges::generate(nodes, [&] { return words.integer(); });
    mesh.add_element(*types[geometry], attribute, nodes);
  }
}

void read_attribute_sets(Words &words, int dimension, Import &mesh)
{
  for (std::size_t left = words.count(2); left > 0; --left) {
    const std::string_view name = words.quoted_text_or_word();
    std::vector<int> members(words.count(1));
    std::ranges::generate(members, [&] { return words.integer(); });
    mesh.add_union(dimension, name, std::move(members));
  }
}

/// Reads the coordinates as a function in the linear Lagrange space, whose nodes are the vertices.
void read_mfem_nodes(Words &words, std::size_t n_vertices, Import &mesh)
{
  const auto expect = [&](std::string_view keyword) {
    if (words.word() != keyword)
      words.fail(
          fmt::format("expected \"{}\". The file is damaged: save the mesh again.", keyword));
  };
  expect("nodes");
  expect("FiniteElementSpace");
  expect("FiniteElementCollection:");
  const std::string_view space = words.word();
  if (space != "Linear" && !(space.starts_with("H1") && space.ends_with("_3D_P1")))
    words.fail(fmt::format("the nodes are in the space {}, so the mesh is curved or periodic, "
                           "which is not supported in this format. Save it with straight cells, or "
                           "give the Gmsh or Exodus file that it was made from.",
                           printable(space)));
  expect("VDim:");
  if (words.integer() != 3)
    words.fail("the nodes are not in three dimensions, as Curlew needs them.");
  expect("Ordering:");
  const int ordering = words.integer();
  if (ordering != 0 && ordering != 1)
    words.fail("the ordering of the nodes is neither 0 nor 1. Save the mesh again.");

  // The ordering 0 has all x, then all y, then all z. The ordering 1 has point after point.
  std::vector<double> values;
  for (std::size_t k = 0; k < n_vertices; ++k)
    std::ranges::copy(words.point(), std::back_inserter(values));
  const std::size_t per_vertex = ordering == 0 ? 1 : 3, per_axis = ordering == 0 ? n_vertices : 1;
  for (std::size_t k = 0; k < n_vertices; ++k) {
    const std::size_t x = k * per_vertex;
    mesh.add_node({values[x], values[x + per_axis], values[x + 2 * per_axis]});
  }
}

void read_mfem_vertices(Words &words, Import &mesh)
{
  std::size_t left = words.count(3);
  if (Words(words).word() == "nodes")
    return read_mfem_nodes(words, left, mesh);
  if (words.integer() != 3)
    words.fail("the vertices are not in three dimensions, as Curlew needs them.");
  for (; left > 0; --left)
    mesh.add_node(words.point());
}

} // namespace

bool is_mfem(std::string_view content)
{
  return content.starts_with("MFEM ");
}

SerialMesh parse_mfem(std::string_view content, const std::string &name)
{
  Words words(content, name);
  words.word();
  const std::string_view kind = words.word(), version = words.word();
  if (kind != "mesh" || (version != "v1.0" && version != "v1.2" && version != "v1.3"))
    words.fail("only MFEM's plain meshes of the versions 1.0, 1.2 and 1.3 are supported, and none "
               "with NURBS or hanging nodes. Save a conforming one with Mesh::Print.");

  if (version == "v1.0") // The later versions end in a keyword.
    words.allow_unended_last_line();

  Import mesh(name);
  std::set<std::string_view> seen;
  for (std::string_view section = words.word(); !section.empty() && section != "mfem_mesh_end";
       section = words.word()) {
    if (!seen.insert(section).second)
      words.fail(fmt::format("the section {} comes twice. Save the mesh again.", section));
    if (section == "dimension") {
      if (words.integer() != 3)
        words.fail(
            "the mesh is not three-dimensional, as Curlew needs it. Extrude it by one layer.");
    } else if (section == "elements" || section == "boundary")
      read_mfem_elements(words, section == "elements" ? 3 : 2, mesh);
    else if (section == "attribute_sets" || section == "bdr_attribute_sets")
      read_attribute_sets(words, section == "attribute_sets" ? 3 : 2, mesh);
    else if (section == "vertices")
      read_mfem_vertices(words, mesh);
    else if (section == "mfem_serial_mesh_end")
      words.fail("this is one rank's part of a mesh. Save the whole, with ParMesh::PrintAsSerial.");
    else
      words.fail(fmt::format("expected a section, but found \"{}\". The last one holds more than "
                             "it announces: save the mesh again.",
                             printable(section)));
  }
  return std::move(mesh).finish();
}

} // namespace curlew::mesh
