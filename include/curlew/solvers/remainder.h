#pragma once

#include <curlew/bddc/subdomain.h>
#include <curlew/linalg/sparse_columns.h>

#include <complex>
#include <functional>

namespace curlew::solvers {

/// A real term N of a matrix, which its subdomains lack and which need not be symmetric. All
/// functions are collective.
struct Remainder {
  /// product += N x, from an assembled x to an additive product.
  using Product =
      std::function<void(const bddc::SubdomainVectors &x, bddc::SubdomainVectors &product)>;

  /// A matrix N0 + rate N1 that is like N, for a factorisation near the unknowns on which N acts.
  struct Sketch {
    using Entries = std::vector<std::vector<linalg::Triplet>>; ///< by subdomain

    Entries constant, by_rate;
    bddc::SubdomainVectors is_near; ///< additive: positive at the unknowns that are to be factored
  };

  Product add_product = {};

  /// The rest is optional, and is used only if the iteration is slow without it.
  std::function<Sketch()> sketch = {};
  std::complex<double> rate = 0; ///< which may change only together with the subdomains' matrices

  /// Stands for the product with the sketch, if that would have a part in the matrix's kernel.
  Product add_sketched_product = {};

  explicit operator bool() const { return static_cast<bool>(add_product); }
};

} // namespace curlew::solvers
