#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/fem/space.h>

#include <optional>

namespace curlew::fem {

/// The Lagrange element whose gradients lie in an edge element.
const Element &potentials_of(const Element &edge);

/// The gradients of a Lagrange element's functions, in the edge element of the same order.
class CellGradient {
public:
  struct Entry {
    int function; ///< of the Lagrange element
    double value;
  };

  explicit CellGradient(const Element &edge);

  std::span<const Entry> row(int edge_function) const { return rows[edge_function]; }

  /// Takes a cell's coefficients of a potential to those of its gradient.
  void apply(std::span<const double> potential, std::span<double> gradient) const;

private:
  std::vector<std::vector<Entry>> rows;
};

/// One for each of an edge space's elements().
std::vector<CellGradient> cell_gradients(const Space &edges);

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

} // namespace curlew::fem
