#include "lifting.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/cells/faces.h"
#include "node_orders.h"

#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/section.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::mesh::gmsh {
namespace {

/// The round-off of a CAD kernel, or of coordinates with seven digits, relative to a cell's width.
constexpr double drawing_tolerance = 1e-5;

/// Gmsh's numbers for a type of element in the plane, and for the solid type that it becomes.
struct Lift {
  int flat, solid, degree;
};

constexpr auto lifts = std::to_array<Lift>(
    {{2, 6, 1}, {9, 13, 2}, {21, 90, 3}, {3, 5, 1}, {10, 12, 2}, {16, 17, 2}, {36, 92, 3}});

const Lift &lift_of(const ElementType &type, const std::string &name)
{
  const auto *lift = std::ranges::find(lifts, type.number, &Lift::flat);
  if (lift == lifts.end())
    throw InputError(fmt::format("{} has {}-node {}, which is not supported. Mesh it at order 1, 2 "
                                 "or 3, and at order 3 with Mesh.SecondOrderIncomplete = 0.",
                                 name, type.n_nodes, type.plural));
  return *lift;
}

/// Gmsh lists the corners, the nodes along each side in turn, and then the inner ones.
std::vector<Point> places_in_plane(const ElementType &type, int degree)
{
  const int n = type.n_vertices;
  std::vector<Point> places{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
  if (n == 3)
    places.erase(places.begin() + 2);
  for (int side = 0; side < n; ++side)
    for (int step = 1; step < degree; ++step)
      places.push_back(places[side] +
                       1.0 * step / degree * (places[(side + 1) % n] - places[side]));
  const Point centre = n == 3 ? Point{1.0 / 3, 1.0 / 3, 0} : Point{0.5, 0.5, 0};
  const int n_inner = type.n_nodes - n * degree;
  for (int k = 0; k < n_inner; ++k)
    places.push_back(n_inner == 1 ? centre : centre + 1.0 / 3 * (places[k] - centre));
  return places;
}

/// The nodes stand in degree + 1 levels, and the tags of each are `stride` above those of the last.
void lift_cells(ElementBlock &block, const Lift &lift, GlobalIndex stride)
{
  const ElementType &flat = *block.type;
  const std::vector<Point> base = places_in_plane(flat, lift.degree);
  block.type = element_type(lift.solid);
  const bool is_complete = block.type->n_nodes == (lift.degree + 1) * flat.n_nodes;

  std::vector<std::array<int, 2>> sources; // a node of the flat element, and a level
  std::vector<Point> places;
  for (int level = 0; level <= lift.degree; ++level)
    for (int node = 0; node < (is_complete || level != 1 ? flat.n_nodes : flat.n_vertices);
         ++node) {
      sources.push_back({node, level});
      places.push_back(base[node] + Vector3{0, 0, 1.0 * level / lift.degree});
    }
  block.order = order_of_nodes(type_with_vertices(block.type->n_vertices), lift.degree, places);

  std::vector<GlobalIndex> tags;
  tags.reserve(block.numbers.size() * sources.size());
  for (std::size_t element = 0; element < block.numbers.size(); ++element)
    for (const auto &[node, level] : sources)
      tags.push_back(block.node_tags[element * flat.n_nodes + node] + level * stride);
  block.node_tags = std::move(tags);
}

void lift_curves(ElementBlock &block, GlobalIndex to_top)
{
  std::vector<GlobalIndex> tags;
  for (std::size_t element = 0; element < block.numbers.size(); ++element) {
    const GlobalIndex *ends = &block.node_tags[element * block.type->n_nodes];
    tags.insert(tags.end(), {ends[0], ends[1], ends[1] + to_top, ends[0] + to_top});
  }
  block.node_tags = std::move(tags);
  constexpr int linear_quadrangle = 3;
  block.type = element_type(linear_quadrangle);
}

int degree_of_section(const Content &content, const std::string &name)
{
  std::set<int> degrees;
  for (const ElementBlock &block : content.blocks)
    if (block.type->dimension == 3)
      throw InputError(
          fmt::format("{} has {}, but Mesh/Section asks for triangles and quadrilaterals in the "
                      "plane z = 0. Remove that key, or draw the section alone.",
                      name, block.type->plural));
    else if (block.type->dimension == 2)
      degrees.insert(lift_of(*block.type, name).degree);
  if (degrees.empty())
    throw InputError(
        name +
        " has no triangles or quadrilaterals, which Mesh/Section asks for. Mesh it with `gmsh -2`; "
        "if it has physical groups, Gmsh saves only those, so add a Physical Surface.");
  if (degrees.size() > 1)
    throw InputError(name + " has cells of several orders. Mesh it with one.");
  return *degrees.begin();
}

GlobalIndex highest_tag(const Content &content, const std::string &name)
{
  constexpr GlobalIndex limit = GlobalIndex{1} << 60;
  GlobalIndex highest = 0;
  const auto include = [&](std::span<const GlobalIndex> tags) {
    for (const GlobalIndex tag : tags) {
      if (tag < 1 || tag > limit)
        throw InputError(fmt::format("{} has a node with the number {}, which is not between 1 and "
                                     "2^60. Save the mesh again.",
                                     name, tag));
      highest = std::max(highest, tag);
    }
  };
  include(content.node_tags);
  for (const ElementBlock &block : content.blocks)
    include(block.node_tags);
  return highest;
}

/// Every level repeats the nodes as they are. They get their heights from place_in_layer().
void lift_content(Content &content, const std::string &name)
{
  const int degree = degree_of_section(content, name);
  const GlobalIndex stride = highest_tag(content, name);
  const std::size_t n_nodes = content.nodes.size();
  content.nodes.resize((degree + 1) * n_nodes);
  content.node_tags.resize(content.nodes.size());
  for (std::size_t node = n_nodes; node < content.nodes.size(); ++node) {
    content.nodes[node] = content.nodes[node - n_nodes];
    content.node_tags[node] = content.node_tags[node - n_nodes] + stride;
  }
  for (ElementBlock &block : content.blocks)
    if (block.type->dimension == 2)
      lift_cells(block, lift_of(*block.type, name), stride);
    else
      lift_curves(block, degree * stride);
  for (auto &[key, group_name] : std::exchange(content.group_names, {}))
    if (key.first == 1 || key.first == 2)
      content.group_names[{key.first + 1, key.second}] = std::move(group_name);
}

double width_in_plane(const SerialMesh &mesh, int cell)
{
  double width = 0;
  for (const int vertex : mesh.vertices_of(cell))
    width = std::max(width, norm(mesh.nodes[vertex] - mesh.nodes[mesh.vertices_of(cell)[0]]));
  return width;
}

/// Checks the cell's nodes, and moves those onto the axis that are meant to lie there.
void settle_cell(SerialMesh &mesh, int cell)
{
  const double off_plane = drawing_tolerance * width_in_plane(mesh, cell);
  const double off_axis = drawing_tolerance * std::abs(mesh.centre(cell)[0]);
  for (const int index : mesh.nodes_of(cell)) {
    Point &node = mesh.nodes[index];
    if (!(std::abs(node[2]) <= off_plane))
      throw InputError(fmt::format("{}: {} leaves the plane z = 0, in which Mesh/Section needs all "
                                   "cells. Draw the section in x and y.",
                                   mesh.name, describe_cell(mesh, cell)));
    if (mesh.kinds.section != Section::axisymmetric)
      continue;
    if (node[0] < -off_axis)
      throw InputError(fmt::format(
          "{}: {} crosses the axis, or lies beyond it. With Mesh/Section = axisymmetric, x is the "
          "radius and y the axis: draw only the half with x >= 0.",
          mesh.name, describe_cell(mesh, cell)));
    if (node[0] <= off_axis)
      node[0] = 0;
  }
}

/// The layer is about as thick as a typical cell is wide, so that no test of shapes takes its cells
/// for flat.
void place_in_layer(SerialMesh &mesh)
{
  double logarithms = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    settle_cell(mesh, cell);
    logarithms += std::log2(std::clamp(width_in_plane(mesh, cell), 1e-100, 1e100));
  }
  const double thickness = std::exp2(std::floor(logarithms / mesh.n_cells()));
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (std::size_t k = 0;
         const Point &place : reference_nodes(mesh.cell_types[cell], mesh.geometry_degree()))
      mesh.nodes[mesh.nodes_of(cell)[k++]][2] = (place[2] - 0.5) * thickness;
}

} // namespace

SerialMesh to_section(Content content, const std::string &name, Section section)
{
  lift_content(content, name);
  SerialMesh mesh = to_mesh(std::move(content), name);
  mesh.kinds.section = section;
  place_in_layer(mesh);
  return mesh;
}

} // namespace curlew::mesh::gmsh
