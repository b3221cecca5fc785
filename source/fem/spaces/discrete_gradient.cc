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

DiscreteGradient::DiscreteGradient(const Space &lagrange_space, const Space &edge_space)
    : lagrange(&lagrange_space), edge(&edge_space), references(cell_gradients(edge_space))
{
  assert(lagrange->basis().family == Family::lagrange);
  assert(edge->basis().family == Family::edge);
  assert(&lagrange->mesh() == &edge->mesh());
  assert(lagrange->order() == edge->order());
  find_rows();
  const bool covers =
      std::ranges::all_of(edge->cells(), [&](int cell) { return lagrange->contains(cell); });
  if (parallel::any(edge->comm(), !covers))
    connect_subdomains();
}

void DiscreteGradient::find_rows()
{
  for (const std::vector<double> &vector : edge->zero_vectors())
    rows.emplace_back(vector.size());
  for (const int cell : edge->cells())
    if (lagrange->contains(cell)) {
      const auto dofs = edge->cell_dofs(cell);
      for (int i = 0; i < std::ssize(dofs); ++i)
        if (dofs[i] >= 0)
          rows[edge->subdomain_of(cell)][dofs[i]] = {cell, i};
    }
}

void DiscreteGradient::connect_subdomains()
{
  copies = edge->zero_vectors();
  for (int s = 0; s < edge->n_subdomains(); ++s)
    std::ranges::transform(rows[s], copies[s].begin(), [](Row row) { return row.cell >= 0; });
  interface = edge->make_interface();
  interface->assemble(copies);
}

template <typename Visitor>
void DiscreteGradient::for_each_entry(Visitor visit) const
{
  for (std::size_t s = 0; s < rows.size(); ++s)
    for (std::size_t i = 0; i < rows[s].size(); ++i) {
      const auto [cell, function] = rows[s][i];
      if (cell < 0)
        continue;
      const double factor = edge->cell_signs(cell)[function] / (interface ? copies[s][i] : 1.0);
      const int subdomain = lagrange->subdomain_of(cell);
      const auto dofs = lagrange->cell_dofs(cell);
      for (const CellGradient::Entry &entry : references[edge->element_index(cell)].row(function))
        if (dofs[entry.function] >= 0)
          visit(s, i, subdomain, dofs[entry.function],
                factor * lagrange->cell_signs(cell)[entry.function] * entry.value);
    }
}

bddc::SubdomainVectors DiscreteGradient::apply(const bddc::SubdomainVectors &potential) const
{
  assert(std::ssize(potential) == lagrange->n_subdomains());
  bddc::SubdomainVectors gradient = edge->zero_vectors();
  for_each_entry(
      [&](int s, int i, int t, int j, double value) { gradient[s][i] += value * potential[t][j]; });
  if (interface)
    interface->assemble(gradient);
  return gradient;
}

bddc::SubdomainVectors DiscreteGradient::apply_transpose(const bddc::SubdomainVectors &load) const
{
  assert(std::ssize(load) == edge->n_subdomains());
  bddc::SubdomainVectors assembled;
  if (interface) {
    assembled = load;
    interface->assemble(assembled);
  }
  const bddc::SubdomainVectors &b = interface ? assembled : load;
  bddc::SubdomainVectors divergence = lagrange->zero_vectors();
  for_each_entry(
      [&](int s, int i, int t, int j, double value) { divergence[t][j] += value * b[s][i]; });
  return divergence;
}

} // namespace curlew::fem
