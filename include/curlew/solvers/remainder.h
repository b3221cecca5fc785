#pragma once

#include <curlew/bddc/subdomain.h>
#include <curlew/linalg/sparse_columns.h>

#include <complex>
#include <functional>
#include <optional>

namespace curlew::solvers {

/// A real term N of a matrix, which its subdomains lack and which need not be symmetric. All
/// functions are collective.
struct Remainder {
  /// product += N x, from an assembled x to an additive product.
  using Product =
      std::function<void(const bddc::SubdomainVectors &x, bddc::SubdomainVectors &product)>;

  /// A matrix N0 + rate N1 that is like N, for a factorisation near the unknowns on which N acts.
  ///
  /// It may have further fields in the same space, whose elimination leaves that likeness. In a
  /// subdomain with n unknowns, unknown i of field f has the number f n + i. Field 0 is that of N.
  struct Sketch {
    using Entries = std::vector<std::vector<linalg::Triplet>>; ///< by subdomain

    int n_fields = 1;
    Entries constant, by_rate;
    bddc::SubdomainVectors is_near; ///< additive: positive at the unknowns that are to be factored
  };

  Product add_product = {};

  /// The functions that make sketches. Each sketch is closer to N and dearer to factor than the one
  /// before, and is tried only if the iteration is slow without it. A function returns nothing if
  /// the memory would not hold the factors.
  std::vector<std::function<std::optional<Sketch>()>> sketches = {};

  /// The factor of N1, which may change only together with the subdomains' matrices.
  std::complex<double> rate = 0;

  explicit operator bool() const { return static_cast<bool>(add_product); }
};

} // namespace curlew::solvers
