#include "potential.h"

#include <curlew/mesh/section.h>

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

namespace curlew::physics::coils {

Potential::Potential(const fem::Space &lagrange, std::vector<int> cells)
    : members(std::move(cells)), grid(&lagrange.mesh()), width(lagrange.most_functions()),
      coefficients(width * members.size()), rises(may_rise() ? members.size() : 0)
{
  for (const fem::Element *element : lagrange.elements())
    sizes[element->cell_type()] = element->size();
}

std::size_t Potential::offset(int cell) const
{
  const auto place = std::ranges::lower_bound(members, cell);
  assert(place != members.end() && *place == cell);
  return width * (place - members.begin());
}

void add(Potential &sum, double factor, const Potential &term)
{
  for (const int cell : term.cells())
    std::ranges::transform(sum.nodal_values(cell), term.nodal_values(cell),
                           sum.nodal_values(cell).begin(),
                           [=](double a, double b) { return a + factor * b; });
  for (const int cell : term.may_rise() ? std::span(term.cells()) : std::span<const int>())
    sum.rise(cell) += factor * term.rise(cell);
}

Potential potential_of(const fem::Space &lagrange, const mesh::Cut &cut)
{
  std::vector<int> cells;
  for (const mesh::CutCell &piece : cut)
    if (lagrange.contains(piece.cell))
      cells.push_back(piece.cell);
  Potential potential(lagrange, std::move(cells));
  for (const auto &[cell, at_vertices] : cut)
    if (lagrange.contains(cell)) {
      const int n_vertices = lagrange.element(cell).first_on_edge(0);
      for (int vertex = 0; vertex < n_vertices; ++vertex)
        potential.nodal_values(cell)[vertex] = at_vertices[lagrange.frame(cell).nodes[vertex]];
      if (potential.may_rise())
        potential.rise(cell) = at_vertices[n_vertices] - at_vertices[0];
    }
  return linear_part(lagrange, std::move(potential));
}

Potential linear_part(const fem::Space &lagrange, Potential potential)
{
  std::vector<fem::Tabulation> hats; // at the nodes, of which the vertices are the first
  for (const fem::Element *element : lagrange.elements())
    hats.push_back(
        fem::Element::of(fem::Basis::lagrange(1).fitted_to(lagrange.mesh().kinds), element->shape())
            .tabulate(element->nodes()));
  for (const int cell : potential.cells()) {
    const std::span<double> values = potential.nodal_values(cell);
    const fem::Tabulation &table = hats[lagrange.element_index(cell)];
    const std::size_t n = table.n_functions;
    for (std::size_t node = n; node < values.size(); ++node)
      values[node] =
          std::inner_product(values.begin(), values.begin() + n, &table.scalars[n * node], 0.0);
  }
  return potential;
}

void Potential::gradients(const fem::CellValues &values, std::span<Vector3> field) const
{
  values.gradients(nodal_values(values.cell()), field);
  if (const double step = may_rise() ? rise(values.cell()) : 0; step != 0)
    for (int q = 0; q < values.n_points(); ++q)
      field[q][2] = step / length_across(*grid, values.point(q));
}

Flow gradient(Potential potential)
{
  std::vector<int> cells = potential.cells();
  return {std::move(cells),
          [u = std::move(potential)](const fem::CellValues &values, std::span<Vector3> field) {
            u.gradients(values, field);
          }};
}

} // namespace curlew::physics::coils
