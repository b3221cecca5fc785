#include "libraries.h"

#include <deal.II/base/geometry_info.h>
#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>
#include <deal.II/fe/fe_nedelec.h>

#include <algorithm>
#include <memory>
#include <numeric>

namespace curlew::fem {
namespace {

using Nedelec = dealii::FE_Nedelec<3>;

int deal_ii_face(const std::array<int, 4> &vertices)
{
  for (int face = 0;; ++face) {
    std::array<int, 4> candidate{};
    for (int v = 0; v < 4; ++v)
      candidate[v] = static_cast<int>(dealii::GeometryInfo<3>::face_to_cell_vertices(face, v));
    if (std::ranges::is_permutation(candidate, vertices))
      return face;
  }
}

/// deal.II's number of each function. The edge functions stay as they are: Element replaces them.
std::vector<int> deal_ii_numbers(const Nedelec &element)
{
  std::vector<int> numbers(element.n_dofs_per_cell());
  std::iota(numbers.begin(), numbers.end(), 0);
  const int first = 12 * element.n_dofs_per_line(), per_face = element.n_dofs_per_quad(0);
  auto next = numbers.begin() + first;
  for (const auto &face : mesh::reference_cell(mesh::CellType::hexahedron).faces) {
    std::iota(next, next + per_face, first + per_face * deal_ii_face(face));
    next += per_face;
  }
  return numbers;
}

Tabulation tabulate(const Nedelec &element, std::span<const Vector> points)
{
  const std::vector<int> numbers = deal_ii_numbers(element);
  const int n = static_cast<int>(numbers.size()), n_points = static_cast<int>(points.size());
  Tabulation table(n, n_points);
  for (int q = 0; q < n_points; ++q) { // outermost, as deal.II caches the last point's results
    const dealii::Point<3> point(points[q][0], points[q][1], points[q][2]);
    for (int i = 0; i < n; ++i)
      for (int c = 0; c < 3; ++c)
        table.values[i + n * (c + 3 * q)] = element.shape_value_component(numbers[i], point, c);
    for (int i = 0; i < n; ++i)
      for (int c = 0; c < 3; ++c) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        table.curls[i + n * (c + 3 * q)] = element.shape_grad_component(numbers[i], point, b)[a] -
                                           element.shape_grad_component(numbers[i], point, a)[b];
      }
  }
  return table;
}

} // namespace

Tabulator deal_ii_nedelec(int order)
{
  const auto element = std::make_shared<Nedelec>(order - 1);
  return [element](std::span<const Vector> points) { return tabulate(*element, points); };
}

} // namespace curlew::fem
