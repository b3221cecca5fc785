#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/linalg/unsymmetric_factor.h>
#include <curlew/solvers/gathered_system.h>
#include <curlew/solvers/remainder.h>

namespace curlew::solvers {

/// Helps the preconditioner of a symmetric K where a remainder N outweighs it.
///
/// The solution of (K + N) x = r also solves K x = r - N x. So only N x is needed, and for that a
/// solve with K + N near the unknowns on which N acts is good enough. The first rank factors that
/// part. All functions are collective.
class NearField {
public:
  /// It does nothing if the sketch has no near unknowns.
  NearField(const bddc::Interface &interface, std::span<const bddc::Subdomain> subdomains,
            Remainder::Sketch sketch);
  NearField(const NearField &) = delete;
  NearField &operator=(const NearField &) = delete;

  /// Says that the subdomains' matrices have changed.
  void expire() { is_current = false; }

  /// Takes that estimate of N x from an additive residual.
  void subtract_remainder(std::span<const bddc::Subdomain> subdomains, const Remainder &remainder,
                          bddc::ComplexVectors &residual);

private:
  /// Both triangles of a matrix, among the near unknowns of a subdomain.
  void add_near_entries(std::size_t subdomain, const linalg::SymmetricMatrix &matrix,
                        std::vector<linalg::Triplet> &entries) const;
  void factor(std::span<const bddc::Subdomain> subdomains, linalg::Complex rate);

  /// product += N x for the sketch of N, from an assembled x to an additive product.
  void add_product(linalg::Complex rate, const bddc::ComplexVectors &x,
                   bddc::ComplexVectors &product) const;

  std::vector<std::vector<int>> places; ///< of each unknown among its subdomain's near ones, or -1
  std::vector<bddc::Subdomain> near;    ///< with nothing but their unknowns
  Remainder::Sketch::Entries constant, by_rate; ///< of the sketch
  std::optional<GatheredSystem> system;
  linalg::UnsymmetricFactor factors;
  bool is_current = false, is_usable = false;
};

} // namespace curlew::solvers
