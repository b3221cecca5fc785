#pragma once

#include "distributed_factor.h"

#include <curlew/bddc/interface.h>
#include <curlew/solvers/gathered_system.h>
#include <curlew/solvers/remainder.h>

#include <memory>
#include <optional>

namespace curlew::solvers {

/// Helps the preconditioner of a symmetric K where a remainder N outweighs it.
///
/// A solution of K x = r is replaced, near the unknowns on which N acts, by that of (K + N) x = r
/// with the same values around them. That is a step of Schwarz's alternating method. The ranks
/// factor the near part together. All functions are collective.
class NearField {
public:
  NearField(const bddc::Interface &interface, std::span<const bddc::Subdomain> subdomains,
            Remainder::Sketch sketch);
  NearField(const NearField &) = delete;
  NearField &operator=(const NearField &) = delete;

  /// Says that the subdomains' matrices have changed.
  void expire() { is_current = false; }

  /// Takes that step on an assembled x, for an additive r.
  void correct(std::span<const bddc::Subdomain> subdomains, linalg::Complex rate,
               const bddc::ComplexVectors &r, bddc::ComplexVectors &x);

private:
  /// Appends the entries of both triangles that lie among the near unknowns of a subdomain.
  void add_near_entries(std::size_t subdomain, const linalg::SymmetricMatrix &matrix,
                        std::vector<linalg::Triplet> &entries) const;
  void factor(std::span<const bddc::Subdomain> subdomains, linalg::Complex rate);

  std::vector<std::vector<int>> places; ///< of each unknown among its subdomain's near ones, or -1

  /// Subdomains that list only the near unknowns, and those of the sketch's further fields.
  std::vector<bddc::Subdomain> near;

  Remainder::Sketch::Entries constant, by_rate; ///< the sketch's entries, by those places
  std::optional<GatheredSystem> system;
  std::unique_ptr<DistributedFactor> factors;
  bool is_current = false, is_usable = false;
};

/// Whether GMRES is so slow that a further sketch repays its factorisation. `residuals` are the
/// relative ones since the last sketch was made.
bool needs_further_sketch(std::span<const double> residuals, int iteration, bool has_sketch,
                          double tolerance);

} // namespace curlew::solvers
