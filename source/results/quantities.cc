#include "cell_sampler.h"

#include <curlew/mesh/local_refinement.h>
#include <curlew/results/quantities.h>

#include <algorithm>
#include <numeric>

namespace curlew::results {
namespace {

/// For each point of the lattice, its image under the exchange of x and y. A cell with a
/// left-handed frame is written through this reflection, so that its pieces have positive volumes.
std::vector<int> reflection(const Lattice &lattice)
{
  std::vector<int> images;
  images.reserve(lattice.points.size());
  for (const auto &[x, y, z] : lattice.points)
    images.push_back(std::ranges::find(lattice.points, Point{y, x, z}) - lattice.points.begin());
  return images;
}

/// Adds a field that is constant in each cell.
Quantities with_number(const std::string &name, Quantities quantities,
                       std::function<double(int cell)> number)
{
  quantities.fields.push_back({name});
  quantities.append = [others = std::move(quantities.append),
                       own = std::move(number)](const Sample &sample, std::vector<double> &values) {
    others(sample, values);
    values.push_back(own(sample.cell));
  };
  return quantities;
}

Quantities with_level(const mesh::Mesh &mesh, Quantities quantities)
{
  return with_number("level", std::move(quantities),
                     [&](int cell) { return level_of(mesh, cell); });
}

} // namespace

int Quantities::n_components() const
{
  return std::accumulate(fields.begin(), fields.end(), 0,
                         [](int sum, const Quantity &field) { return sum + field.components; });
}

Quantities with_cell_labels(const fem::Space &space, Quantities quantities)
{
  const mesh::Mesh &mesh = space.mesh();
  quantities = with_number("material", std::move(quantities),
                           [&](int cell) { return mesh.materials[cell]; });
  quantities = with_number("subdomain", std::move(quantities), [&](int cell) {
    return static_cast<double>(mesh.subdomains[space.subdomain_of(cell)].id);
  });
  return mesh.is_locally_refined ? with_level(mesh, std::move(quantities)) : quantities;
}

Quantities with_estimate(const fem::Space &space, Quantities quantities,
                         std::vector<double> squares)
{
  if (!space.mesh().is_locally_refined)
    quantities = with_level(space.mesh(), std::move(quantities));
  return with_number("estimate", std::move(quantities),
                     [own = std::move(squares)](int cell) { return std::sqrt(own[cell]); });
}

std::filesystem::path write_solution(const std::filesystem::path &stem, const fem::Space &space,
                                     const fem::Field &solution, const Quantities &quantities,
                                     const Options &options, EncodedGeometry *geometry)
{
  const mesh::Mesh &mesh = space.mesh();
  const int subdivisions =
      options.subdivisions.value_or(std::max(space.order(), mesh.geometry_degree()));

  FieldSource source;
  fem::Quadratures points;
  mesh::ByCellType<std::vector<int>> images;
  for (const mesh::CellType type : mesh.kinds.types()) {
    source.lattices[type] =
        (mesh.kinds.is_section() ? make_flat_lattice : make_lattice)(type, subdivisions);
    points[type].points = source.lattices[type].points;
    images[type] = reflection(source.lattices[type]);
  }
  source.fields = quantities.fields;
  source.geometry = geometry;
  std::vector<int> shown;
  std::vector<mesh::CellType> types;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!mesh.is_exterior(cell)) {
      shown.push_back(cell);
      types.push_back(mesh.cell_types[cell]);
    }
  source.cells = types;

  CellSampler sampler(space, std::move(points));
  sampler.show(quantities, solution);
  const std::size_t width = quantities.n_components();
  source.sample = [&](int index, std::span<Point> places, std::span<double> values) {
    const int cell = shown[index];
    const std::span<const double> sampled = sampler.sample(cell);
    const bool mirrored = space.frame(cell).mirrored;
    for (std::size_t point = 0; point < places.size(); ++point) {
      const std::size_t from = mirrored ? images[mesh.cell_types[cell]][point] : point;
      places[point] = sampler.place(static_cast<int>(from));
      std::copy_n(&sampled[from * width], width, &values[point * width]);
    }
  };
  return write_fields(mesh.comm, stem, options.fields.value(), source);
}

} // namespace curlew::results
