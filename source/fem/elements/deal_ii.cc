#include "libraries.h"

#include <curlew/fem/quadrature.h>
#include <curlew/mesh/deal_ii.h>
#include <curlew/mesh/lagrange_shapes.h>

namespace curlew::fem {
namespace {

/// deal.II takes milliseconds per point at order 4. So its functions are sampled once, on a grid
/// that determines them as polynomials, and interpolated from there.
class SampledNedelec {
public:
  explicit SampledNedelec(int order)
  {
    for (const Point &point : edge_quadrature(2 * order).points)
      nodes.push_back(point[0]);
    std::vector<Point> grid;
    for (const double z : nodes)
      for (const double y : nodes)
        for (const double x : nodes)
          grid.push_back({x, y, z});
    samples = mesh::DealII::load().nedelec_values(
        order, mesh::reference_cell(mesh::CellType::hexahedron).faces, grid);
    n = static_cast<int>(samples.size() / (3 * grid.size()));
  }

  Tabulation operator()(std::span<const Vector3> points) const
  {
    Tabulation table(n, static_cast<int>(points.size()));
    const std::size_t m = nodes.size();
    for (std::size_t q = 0; q < points.size(); ++q)
      for (std::size_t k = 0; k < m * m * m; ++k) {
        const auto [value, gradient] = mesh::lagrange_along_axis(0, nodes, k % m, points[q]) *
                                       mesh::lagrange_along_axis(1, nodes, k / m % m, points[q]) *
                                       mesh::lagrange_along_axis(2, nodes, k / m / m, points[q]);
        const auto add = [&](double factor, int from, double *to) {
          for (int i = 0; i < n; ++i)
            to[i] += factor * samples[i + n * (from + 3 * k)];
        };
        for (int c = 0; c < 3; ++c) {
          const int a = (c + 1) % 3, b = (c + 2) % 3;
          add(value, c, &table.values[n * (c + 3 * q)]);
          add(gradient[a], b, &table.curls[n * (c + 3 * q)]);
          add(-gradient[b], a, &table.curls[n * (c + 3 * q)]);
        }
      }
    return table;
  }

private:
  std::vector<double> nodes; ///< of the grid, along each axis
  int n = 0;
  std::vector<double> samples; ///< laid out as Tabulation::values
};

} // namespace

Tabulator deal_ii_nedelec(int order)
{
  return SampledNedelec(order);
}

} // namespace curlew::fem
