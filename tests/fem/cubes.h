#pragma once

#include "../mesh/scrambled_cube.h"

#include <curlew/fem/data.h>
#include <curlew/input/parameters.h>
#include <curlew/mesh/options.h>
#include <curlew/mesh/serial_mesh.h>
#include <curlew/mesh/surfaces.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

namespace curlew::testing {

using mesh::Filling;

inline Point bend(const Point &x)
{
  return x + 0.08 * Vector3{std::sin(3 * x[1]), std::sin(3 * x[2]), std::sin(3 * x[0])};
}

/// Makes the cells curved, and bends all of them.
inline mesh::SerialMesh bent(const mesh::SerialMesh &straight, int degree = 2)
{
  mesh::SerialMesh cube = with_degree(straight, degree);
  for (Vector3 &x : cube.nodes)
    x = bend(x);
  return cube;
}

/// The constraints that pin the vertex at a point.
inline std::vector<mesh::EntitySet> vertex_at(const mesh::Mesh &mesh, const Vector3 &point)
{
  std::vector<mesh::EntitySet> pinned(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int v = 0; v < mesh.reference(cell).n_vertices; ++v)
      if (mesh.nodes[mesh.nodes_of(cell)[v]] == point)
        pinned[cell].add_vertex(v);
  return pinned;
}

struct Options : mesh::Options, fem::Options {};

/// The defaults, with overrides such as "Order=2".
inline Options settings_with(const std::vector<std::string> &overrides)
{
  const input::Document document = input::parse_document("", "test.prm", overrides);
  Options options;
  options.materials.materials = mesh::named_materials(document);
  const auto declare = [&] {
    input::Schema schema;
    mesh::declare(schema, options);
    fem::declare(schema, options);
    return schema;
  };
  input::interpret(document, declare, [&] { options.workload.order = options.order; });
  return options;
}

/// A test for each type of cell and each order.
class EachElement : public ::testing::TestWithParam<std::tuple<Filling, int>> {
protected:
  static Filling filling() { return std::get<0>(GetParam()); }
  static int order() { return std::get<1>(GetParam()); }

  static Options settings_for_element(std::vector<std::string> overrides = {})
  {
    overrides.insert(overrides.end(),
                     {"Order=" + std::to_string(order()), "Partition/Subdomains=4"});
    return settings_with(overrides);
  }

  static mesh::Mesh cube(const mesh::Options &settings, int n, double skew)
  {
    return mesh::make_mesh(MPI_COMM_WORLD, settings, scrambled_cube(filling(), n, skew));
  }

  static mesh::Mesh cube(int n, double skew) { return cube(settings_for_element(), n, skew); }

  static mesh::Mesh curved_cube(int n)
  {
    return mesh::make_mesh(MPI_COMM_WORLD, settings_for_element(),
                           bent(scrambled_cube(filling(), n, 0.1)));
  }

  static std::vector<mesh::EntitySet> whole_boundary(const mesh::Mesh &mesh)
  {
    return mesh::closure(mesh, mesh.outer_faces);
  }
};

inline auto all_elements()
{
  return ::testing::Combine(
      ::testing::Values(Filling::hexahedra, Filling::tetrahedra, Filling::mixed),
      ::testing::Range(1, fem::Element::max_order + 1));
}

inline std::string element_name(const ::testing::TestParamInfo<EachElement::ParamType> &info)
{
  const auto [type, order] = info.param;
  return name_of(type) + std::to_string(order);
}

} // namespace curlew::testing
