#include "../fem/gradient_matrix.h"
#include "coil_bench.h"

#include <curlew/fem/interpolation.h>
#include <curlew/linalg/vectors.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/serial_mesh.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace curlew::physics::coils {
namespace {

class BlockBuilder {
public:
  explicit BlockBuilder(const Block &given) : block(given)
  {
    whole.kinds = mesh::CellKinds(block.type, block.geometry_degree);
    for (const char *name : {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "y1"})
      whole.surfaces.push_back({static_cast<int>(whole.surfaces.size()) + 1, name});
    const auto [nx, ny, nz] = block.size;
    for (int i = 0; i < nx * ny * nz; ++i) {
      const int x = i % nx, y = i / nx % ny, z = i / (nx * ny);
      const Point origin{1.0 * x, 1.0 * y, 1.0 * z};
      if (block.type == mesh::CellType::hexahedron)
        add_cell(origin, {0, 1, 2, 3, 4, 5, 6, 7});
      else if (block.type == mesh::CellType::prism)
        for (const int a : {1, 2})
          add_cell(origin, {0, a, 3, 4, 4 + a, 7});
      else
        for (const auto &[a, b] : {std::pair{1, 3}, {1, 5}, {2, 3}, {2, 6}, {4, 5}, {4, 6}})
          add_cell(origin, {0, a, b, 7});
    }
  }

  mesh::SerialMesh whole;

private:
  void add_cell(const Point &origin, const std::vector<int> &corners)
  {
    std::vector<Point> places;
    std::vector<int> cell_nodes;
    for (const Point &node : mesh::reference_nodes(block.type, block.geometry_degree)) {
      const std::vector<double> weights = mesh::shape_values(block.type, 1, node);
      places.push_back(origin);
      for (std::size_t v = 0; v < corners.size(); ++v)
        places.back() +=
            weights[v] * mesh::reference_vertex(mesh::CellType::hexahedron, corners[v]);
      cell_nodes.push_back(node_at(places.back()));
    }
    whole.add_cell(block.type, cell_nodes);
    for (const std::array<int, 4> &face : mesh::reference_cell(block.type).faces)
      for (int surface = 0; surface < 7; ++surface) {
        const int axis = surface == 6 ? 1 : surface / 2;
        const int level = surface == 6 ? 1 : surface % 2 * block.size[axis];
        if (std::ranges::all_of(face, [&](int v) { return v < 0 || places[v][axis] == level; })) {
          whole.tagged_faces.push_back({face, surface});
          for (int &vertex : whole.tagged_faces.back().vertices)
            vertex = vertex < 0 ? -1 : node_at(places[vertex]);
        }
      }
  }

  int node_at(Point place)
  {
    if (block.angle == full_turn && place[1] == block.size[1])
      place[1] = 0;
    const auto [entry, is_new] = nodes.try_emplace(place, nodes.size());
    const double radius = place[0] + 1, angle = block.angle * place[1] / block.size[1];
    if (block.angle > 0)
      place = {radius * std::cos(angle), radius * std::sin(angle), place[2]};
    if (is_new)
      whole.nodes.push_back(block.scale * place);
    return entry->second;
  }

  Block block;
  std::map<Point, int> nodes;
};

mesh::Mesh mesh_of_block(const Block &block)
{
  mesh::Options options;
  options.partition.parts = 5;
  options.materials.materials.clear();
  for (const auto &[name, region] : block.materials)
    options.materials.materials.push_back({name, {}, input::Expression(region)});
  options.materials.materials.emplace_back();
  return mesh::make_mesh(MPI_COMM_WORLD, options, BlockBuilder(block).whole);
}

mesh::EntitySets boundary_except(const mesh::Mesh &mesh, const std::vector<std::string> &names)
{
  return closure(mesh, outer_faces_except(mesh, find_surfaces(mesh, names, {}, "Flux normal")));
}

double norm_of_load(const fem::Space &space, const bddc::SubdomainVectors &additive)
{
  std::vector<bddc::Subdomain> outlines;
  outlines.reserve(space.n_subdomains());
  for (int s = 0; s < space.n_subdomains(); ++s)
    outlines.push_back(space.outline(s));
  const bddc::Interface interface(space.comm(), outlines);
  bddc::SubdomainVectors assembled = additive;
  interface.assemble(assembled);
  return std::sqrt(interface.dot(assembled, assembled));
}

} // namespace

Bench::Bench(const Block &block, int order)
    : mesh(mesh_of_block(block)), flux_parallel(boundary_except(mesh, block.flux_normal)),
      space(mesh, fem::Basis::nedelec(order), flux_parallel), media(mesh.material_names.size())
{
}

Coil &Bench::add_coil(int material, std::vector<std::string> terminals, Type type)
{
  const std::string &name = mesh.material_names[material], key = "Coils/" + name;
  return coils.emplace_back(Coil{.name = name,
                                 .location = {"coil.prm", 1, key},
                                 .material = material,
                                 .type = type,
                                 .terminals = std::move(terminals),
                                 .terminals_location = {"coil.prm", 2, key + "/Terminals"},
                                 .axis_location = {"coil.prm", 3, key + "/Axis"}});
}

void Bench::impress(int material, const std::string &formulas)
{
  const std::string key = "Materials/" + mesh.material_names[material] + "/Current density";
  media[material].current_density = input::VectorExpression(formulas, {}, {"coil.prm", 4, key});
}

Sources Bench::sources() const
{
  return {space, flux_parallel, coils, media, solver};
}

std::string Bench::refusal(const std::vector<double> &currents) const
{
  try {
    sources().total(currents);
  } catch (const InputError &error) {
    return error.what();
  }
  return {};
}

double Bench::divergence(const CurrentDensity &density) const
{
  const fem::Space lagrange(mesh, fem::Basis::lagrange(space.order()), flux_parallel);
  const bddc::SubdomainVectors b = load(space, density);
  return norm_of_load(lagrange, fem::DiscreteGradient(lagrange, space).apply_transpose(b)) /
         norm_of_load(space, b);
}

double Bench::work(const CurrentDensity &density, const std::function<Vector3(Point)> &field) const
{
  return linalg::dot(mesh.comm, load(space, density),
                     fem::interpolate(space, fem::VectorFunction(field)).free);
}

double Bench::error(const CurrentDensity &density, int material,
                    const std::function<Vector3(Point)> &exact) const
{
  const double middle = mesh.kinds.is_only(mesh::CellType::hexahedron) ? 0.5 : 0.25;
  const std::vector<Point> centre{{middle, middle, middle}};
  fem::Quadratures centres;
  centres.entries.fill({centre, {}});
  DensityValues values(density, centres);
  fem::Geometry geometry(space, centre);
  double largest = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (mesh.materials[cell] == material) {
      geometry.reinit(cell);
      largest = std::max(largest, norm(values.at(cell)[0] - exact(geometry.point(0))));
    }
  return parallel::max(mesh.comm, largest);
}

} // namespace curlew::physics::coils
