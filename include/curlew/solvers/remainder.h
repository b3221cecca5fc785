#pragma once

#include <curlew/bddc/subdomain.h>
#include <curlew/linalg/sparse_columns.h>

#include <functional>

namespace curlew::solvers {

/// A real term N of a matrix, which its subdomains lack and which need not be symmetric. All
/// functions are collective.
struct Remainder {
  /// product += N x, from an assembled x to an additive product.
  using Product =
      std::function<void(const bddc::SubdomainVectors &x, bddc::SubdomainVectors &product)>;

  /// The entries of the main part of N, for a factorisation near the unknowns on which N acts.
  struct Sketch {
    std::vector<std::vector<linalg::Triplet>> entries; ///< by subdomain
    bddc::SubdomainVectors is_near; ///< additive: positive at the unknowns that are to be factored
  };

  Product add_product = {};

  /// These two are optional. They are used only if the iteration is slow without them.
  Product add_main_product = {};
  std::function<Sketch()> sketch = {};

  explicit operator bool() const { return static_cast<bool>(add_product); }
};

} // namespace curlew::solvers
