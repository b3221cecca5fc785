#pragma once

#include <curlew/fem/cell_matrix.h>

namespace curlew::fem {

/// The form (beta u, v) on some cells, for fields with their fixed unknowns. A product with it is
/// many times faster than integrating again.
class MassMatrix {
public:
  /// Gives beta at the points of values.cell(), or a single value, in a list that arrives empty.
  using Beta = std::function<void(const CellValues &values, std::vector<double> &beta)>;

  /// Integrates over the cells that are marked. Collective; `beta` may throw on some ranks only.
  MassMatrix(const Space &space, const std::vector<bool> &marks, const Beta &beta);

  /// load += factor (beta (u - origin), v), for the free functions v.
  void add_product(double factor, const Field &u, const Field &origin,
                   bddc::SubdomainVectors &load) const;

  /// (beta u, u). Collective.
  double square(const Field &u) const;

private:
  /// Sets `values` to the free and then the fixed unknowns of a subdomain, less those of the origin
  /// unless that is null.
  void gather(const Field &u, const Field *origin, std::size_t subdomain) const;

  MPI_Comm comm;
  std::vector<linalg::SymmetricMatrix> matrices; ///< empty for a subdomain without a marked cell
  mutable std::vector<double> values, product;
};

} // namespace curlew::fem
