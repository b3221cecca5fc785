#include <curlew/fem/discrete_gradient.h>
#include <curlew/fem/interpolation.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::fem {
namespace {

/// Removes the round-off from entries that are whole numbers, the zeros above all. No other entry
/// comes near one.
double without_round_off(double entry)
{
  return std::abs(entry - std::round(entry)) < 1e-11 ? std::round(entry) : entry;
}

} // namespace

const Element &potentials_of(const Element &edge)
{
  Shape shape = edge.shape();
  shape.twists = {};
  Basis nodes = Basis::lagrange(edge.order());
  if (edge.basis().components != Components::all)
    nodes.components = Components::in_plane;
  return Element::of(nodes, shape);
}

// The gradients lie in the edge element, so interpolation is exact.
CellGradient::CellGradient(const Element &edge) : rows(edge.size())
{
  const Element &lagrange = potentials_of(edge);
  std::vector<std::vector<double>> columns(lagrange.size(), std::vector<double>(edge.size()));
  for (const EntityInterpolation &entity : entity_interpolations(edge, 3, 2 * edge.order())) {
    const Tabulation table = lagrange.tabulate(entity.points);
    std::vector<Vector3> gradients(entity.points.size());
    for (int j = 0; j < lagrange.size(); ++j) {
      for (int q = 0; q < std::ssize(gradients); ++q)
        gradients[q] = table.gradient(j, q);
      entity.apply(gradients, columns[j]);
    }
  }
  for (int j = 0; j < lagrange.size(); ++j)
    for (int i = 0; i < edge.size(); ++i)
      if (const double value = without_round_off(columns[j][i]); value != 0)
        rows[i].push_back({j, value});
}

void CellGradient::apply(std::span<const double> potential, std::span<double> gradient) const
{
  assert(gradient.size() == rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    gradient[i] = 0;
    for (const Entry &entry : rows[i])
      gradient[i] += entry.value * potential[entry.function];
  }
}

std::vector<CellGradient> cell_gradients(const Space &edges)
{
  std::vector<CellGradient> gradients;
  for (const Element *element : edges.elements())
    gradients.emplace_back(*element);
  return gradients;
}

} // namespace curlew::fem
