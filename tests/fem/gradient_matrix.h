#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/fem/discrete_gradient.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cassert>
#include <optional>

namespace curlew::fem {

/// The matrix G that takes the free unknowns of a Lagrange function to those of its gradient in the
/// edge space of the same order. It does not depend on the shapes of the cells.
///
/// G p is the gradient of p on all cells that both spaces have, provided that the edge space is
/// fixed only where the Lagrange space is. Edge unknowns away from those cells are zero. So G p has
/// no curl anywhere if the Lagrange space is also fixed where its support ends inside the other's.
///
/// All functions are collective.
class DiscreteGradient {
public:
  /// The spaces must be on one mesh, and outlive this object.
  DiscreteGradient(const Space &lagrange_space, const Space &edge_space);

  /// G p. Both are assembled.
  bddc::SubdomainVectors apply(const bddc::SubdomainVectors &potential) const;

  /// G^T b, which for a load b is its value on the gradient of each Lagrange function. Both are
  /// additive.
  bddc::SubdomainVectors apply_transpose(const bddc::SubdomainVectors &load) const;

private:
  /// An edge unknown, as a function of one of its cells that both spaces have, if there is any.
  struct Row {
    int cell = -1, function = 0;
  };

  void find_rows();
  void connect_subdomains();

  /// Calls visit(subdomain and place of an edge unknown, those of a Lagrange unknown, entry of G).
  template <typename Visitor>
  void for_each_entry(Visitor visit) const;

  const Space *lagrange, *edge;
  std::vector<CellGradient> references;
  std::vector<std::vector<Row>> rows; ///< by subdomain and unknown of the edge space

  // These are set only if the Lagrange space lacks cells of the edge space, since a subdomain may
  // then have an edge unknown but not its row.
  std::optional<bddc::Interface> interface;
  bddc::SubdomainVectors copies; ///< how many subdomains have the row of each edge unknown
};

inline DiscreteGradient::DiscreteGradient(const Space &lagrange_space, const Space &edge_space)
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

inline void DiscreteGradient::find_rows()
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

inline void DiscreteGradient::connect_subdomains()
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

inline bddc::SubdomainVectors DiscreteGradient::apply(const bddc::SubdomainVectors &potential) const
{
  assert(std::ssize(potential) == lagrange->n_subdomains());
  bddc::SubdomainVectors gradient = edge->zero_vectors();
  for_each_entry(
      [&](int s, int i, int t, int j, double value) { gradient[s][i] += value * potential[t][j]; });
  if (interface)
    interface->assemble(gradient);
  return gradient;
}

inline bddc::SubdomainVectors
DiscreteGradient::apply_transpose(const bddc::SubdomainVectors &load) const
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
