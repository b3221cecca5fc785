#include "nodal_space.h"

#include <curlew/fem/geometry.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::benchmark {
namespace {

const fem::Element &only_element(const fem::Space &space)
{
  const mesh::Mesh &mesh = space.mesh();
  if (!mesh.periodicity.empty() ||
      !(mesh.kinds.is_only(mesh::CellType::tetrahedron) ||
        (mesh.kinds.is_only(mesh::CellType::hexahedron) && !mesh.is_locally_refined)))
    throw InputError("The other solvers are compared on conforming tetrahedra or hexahedra alone, "
                     "without periodic sides.");
  return *space.elements().front();
}

std::vector<GlobalIndex> rows_of_cells(const Problem &problem)
{
  std::vector<GlobalIndex> rows;
  const GlobalIndex *numbers = problem.unknowns.numbers().data();
  for (const bddc::Subdomain &subdomain : problem.subdomains) {
    for (const int dof : subdomain.cell_dofs.entries)
      rows.push_back(dof < 0 ? -1 : numbers[dof]);
    numbers += subdomain.dofs.size();
  }
  return rows;
}

/// Orders the nodes by the mean, over their cells, of each cell's last row.
Distribution number_nodes(const fem::Space &space, const LagrangeElement &element,
                          std::span<const GlobalIndex> rows)
{
  const std::size_t n = only_element(space).size();
  std::vector<GlobalIndex> ids;
  std::vector<double> last_rows;
  for (int cell = 0; cell < space.mesh().n_cells(); ++cell) {
    for (int node = 0; node < element.size(); ++node)
      ids.push_back(element.id(space, cell, node));
    last_rows.resize(ids.size(),
                     1 + static_cast<double>(std::ranges::max(rows.subspan(n * cell, n))));
  }
  const Distribution by_hash(space.comm(), ids);
  const auto sums = by_hash.spread(by_hash.sum(last_rows));
  const auto counts = by_hash.spread(by_hash.sum(std::vector<double>(ids.size(), 1)));
  for (std::size_t copy = 0; copy < ids.size(); ++copy)
    ids[copy] = std::llround(sums[copy] / counts[copy]) * by_hash.size() + by_hash.numbers()[copy];
  return {space.comm(), ids};
}

} // namespace

NodalSpace::NodalSpace(const Problem &given)
    : problem(&given), element(only_element(given.space).cell_type(), given.space.order()),
      entities(fem::entity_interpolations(only_element(given.space), 3,
                                          given.space.quadrature_degree())),
      rows(rows_of_cells(given)), distribution(number_nodes(given.space, element, rows))
{
}

Rows NodalSpace::collect(const CellColumns &cell_columns) const
{
  const fem::Space &space = problem->space;
  const std::size_t n = only_element(space).size(), n_nodes = element.size();
  RowCollector collector(problem->unknowns);
  std::vector<double> columns(n * n_nodes);
  for (int cell = 0; cell < space.mesh().n_cells(); ++cell) {
    cell_columns(cell, columns);
    const double round_off =
        1e-11 * std::abs(std::ranges::max(columns, {}, [](double x) { return std::abs(x); }));
    for (std::size_t node = 0; node < n_nodes; ++node)
      for (std::size_t i = 0; i < n; ++i)
        if (rows[n * cell + i] >= 0 && std::abs(columns[i + n * node]) > round_off)
          collector.insert(rows[n * cell + i], distribution.numbers()[n_nodes * cell + node],
                           space.cell_signs(cell)[i] * columns[i + n * node]);
  }
  return collector.finish(RowCollector::Repeats::keep_one);
}

// Gradients map as the edge functions do, so all cells have the reference cell's matrix.
Rows NodalSpace::gradient() const
{
  const std::size_t n = only_element(problem->space).size();
  std::vector<double> reference(n * element.size());
  for (int node = 0; node < element.size(); ++node)
    for (const fem::EntityInterpolation &entity : entities) {
      std::vector<Vector3> gradients = entity.points;
      for (Vector3 &point : gradients)
        point = element.evaluate(node, point).gradient;
      entity.apply(gradients, std::span(reference).subspan(n * node, n));
    }
  return collect([&](int, std::vector<double> &columns) { columns = reference; });
}

Rows NodalSpace::interpolation(int axis) const
{
  std::vector<fem::Geometry> maps;
  std::vector<std::vector<double>> values(entities.size()); // by node and point
  for (std::size_t e = 0; e < entities.size(); ++e) {
    maps.emplace_back(problem->space, entities[e].points);
    for (int node = 0; node < element.size(); ++node)
      for (const Vector3 &point : entities[e].points)
        values[e].push_back(element.evaluate(node, point).value);
  }

  const std::size_t n = only_element(problem->space).size();
  std::vector<Vector3> pulled_back;
  return collect([&](int cell, std::vector<double> &columns) {
    for (std::size_t e = 0; e < entities.size(); ++e) {
      maps[e].reinit(cell);
      pulled_back.resize(maps[e].n_points());
      const double *value = values[e].data();
      for (int node = 0; node < element.size(); ++node) {
        for (int q = 0; q < maps[e].n_points(); ++q) {
          const Matrix3 &j = maps[e].jacobian(q).forward;
          pulled_back[q] = *value++ * Vector3{j[0][axis], j[1][axis], j[2][axis]};
        }
        entities[e].apply(pulled_back, std::span(columns).subspan(n * node, n));
      }
    }
  });
}

} // namespace curlew::benchmark
