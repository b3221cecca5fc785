#pragma once

#include "change_of_basis.h"

#include <curlew/linalg/packed.h>

namespace curlew::bddc {

/// For each subdomain, something for each of its objects.
template <typename T>
using ByObject = std::vector<std::vector<T>>;

/// Each subdomain's share of the region weights on its objects. Collective.
ByObject<double> diagonal_weights(const ChangeOfBasis &change, std::span<const Regions> regions);

/// By object, the energies of its functions in the subdomains of other ranks.
using Energies = std::multimap<int, linalg::Matrix>;

/// Collective.
Energies neighbours_energies(const ChangeOfBasis &change, const ByObject<linalg::Matrix> &energies);

/// The weights D_i with which subdomains' coefficients are averaged. They sum to the identity.
class Averaging {
public:
  Averaging() = default;
  explicit Averaging(const ByObject<double> &diagonal);

  /// Deluxe scaling: D_i = (sum_j S_j)^-1 S_i, from the subdomains' energies S_j of each object's
  /// functions. Of all averages this one adds the least energy. An object with no dual function
  /// keeps its diagonal weights.
  void make_deluxe(const ChangeOfBasis &change, ByObject<linalg::Matrix> &energies,
                   const Energies &neighbours, bool keep_energies);

  /// Sets a subdomain's dual and primal load to D^T load.
  void distribute(const ChangeOfBasis &change, int subdomain, const LocalBasis &basis,
                  const Coefficients &load, double *dual, double *primal) const;

  /// average += D (dual, primal)
  void collect(const ChangeOfBasis &change, int subdomain, const LocalBasis &basis,
               const double *dual, const double *primal, Coefficients &average) const;

  std::size_t bytes() const;

private:
  struct Weight {
    double scalar = 0;
    std::optional<linalg::PackedMatrix> matrix;
  };

  ByObject<Weight> weights;
  mutable std::vector<double> input, output; ///< padded copies of one object's coefficients
};

} // namespace curlew::bddc
