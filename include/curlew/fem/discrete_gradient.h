#pragma once

#include <curlew/fem/space.h>

#include <span>
#include <vector>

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

} // namespace curlew::fem
