#include "density.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cassert>
#include <iterator>
#include <utility>

namespace curlew::physics::coils {

namespace {

bool reaches(int cell, const CurrentDensity::Term &term)
{
  return term.factor != 0 && std::ranges::binary_search(term.flow->cells, cell);
}

} // namespace

Flow plus(Flow a, Flow b)
{
  return {std::move(a.cells),
          [first = std::move(a.density), second = std::move(b), part = std::vector<Vector3>()](
              const fem::CellValues &values, std::span<Vector3> field) mutable {
            first(values, field);
            if (!std::ranges::binary_search(second.cells, values.cell()))
              return;
            part.resize(field.size());
            second.density(values, part);
            for (std::size_t q = 0; q < field.size(); ++q)
              field[q] += part[q];
          }};
}

void add(CurrentDensity &sum, double factor, const CurrentDensity &more)
{
  for (const CurrentDensity::Term &term : more.terms)
    sum.terms.push_back({factor * term.factor, term.flow});
}

DensityValues::DensityValues(CurrentDensity density, fem::Quadratures reference_points)
    : sum(std::move(density)), values(*sum.lagrange, std::move(reference_points))
{
}

std::span<const Vector3> DensityValues::at(int cell)
{
  total.assign(values.quadratures()[sum.lagrange->mesh().cell_types[cell]].size(), Vector3{});
  part.resize(total.size());
  if (!sum.lagrange->contains(cell))
    return total;
  values.reinit(cell);
  for (const CurrentDensity::Term &term : sum.terms)
    if (reaches(cell, term)) {
      term.flow->density(values, part);
      for (std::size_t q = 0; q < total.size(); ++q)
        total[q] += term.factor * part[q];
    }
  return total;
}

bddc::SubdomainVectors load(const fem::Space &edge_space, const CurrentDensity &density,
                            Against against)
{
  // The flows are orthogonal to gradients under this one rule of quadrature.
  assert(edge_space.quadrature_degree() == density.lagrange->quadrature_degree());
  bddc::SubdomainVectors additive = edge_space.zero_vectors();
  parallel::collectively(edge_space.comm(), [&] {
    fem::CellValues values(edge_space);
    DensityValues densities(density, values.quadratures());
    std::vector<double> integrals;
    for (const int cell : density.lagrange->cells()) {
      if (std::ranges::none_of(density.terms, std::bind_front(reaches, cell)))
        continue;
      values.reinit(cell);
      integrals.assign(values.n_functions(), 0.0);
      if (against == Against::values)
        values.integrate_values(densities.at(cell), integrals);
      else
        values.integrate_curls(densities.at(cell), integrals);
      edge_space.add(additive, cell, integrals);
    }
  });
  return additive;
}

void for_each_cell(
    const fem::Space &lagrange, const Flow &flow,
    const std::function<void(const fem::CellValues &, std::span<const Vector3>)> &visit)
{
  parallel::collectively(lagrange.comm(), [&] {
    if (flow.cells.empty())
      return;
    fem::CellValues values(lagrange);
    std::vector<Vector3> density;
    for (const int cell : flow.cells) {
      values.reinit(cell);
      density.resize(values.n_points());
      flow.density(values, density);
      visit(values, density);
    }
  });
}

double inner_product(const fem::Space &lagrange, const Flow &a, const Flow &b)
{
  return inner_products(lagrange, a, b, 1, [](int) { return 0; })[0];
}

std::vector<double> inner_products(const fem::Space &lagrange, const Flow &a, const Flow &b,
                                   std::size_t n_groups,
                                   const std::function<int(int cell)> &group_of)
{
  Flow overlap{{}, std::cref(a.density)};
  std::ranges::set_intersection(a.cells, b.cells, std::back_inserter(overlap.cells));
  std::erase_if(overlap.cells, [&](int cell) { return group_of(cell) < 0; });
  std::vector<double> integrals(n_groups);
  std::vector<Vector3> other;
  for_each_cell(lagrange, overlap, [&](const fem::CellValues &values, std::span<const Vector3> J) {
    other.assign(J.begin(), J.end());
    if (&a != &b)
      b.density(values, other);
    double &integral = integrals[group_of(values.cell())];
    for (int q = 0; q < values.n_points(); ++q)
      integral += values.JxW(q) * dot(J[q], other[q]);
  });
  parallel::reduce(lagrange.comm(), std::span(integrals), MPI_SUM);
  return integrals;
}

} // namespace curlew::physics::coils
