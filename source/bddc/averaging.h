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
  Averaging(const ChangeOfBasis &change, const ByObject<double> &diagonal);

  /// Deluxe scaling: D_i = (sum_j S_j)^-1 S_i, from the subdomains' energies S_j of each object's
  /// functions. Of all averages this one adds the least energy. An object with no dual function
  /// keeps its diagonal weights.
  void make_deluxe(const ChangeOfBasis &change, ByObject<linalg::Matrix> &energies,
                   const Energies &neighbours, bool keep_energies);

  /// Sets each subdomain's dual and primal load to D_i^T load.
  void distribute(const ChangeOfBasis &change, const Coefficients &load, SubdomainVectors &dual,
                  SubdomainVectors &primal) const;

  /// average = sum_i D_i (dual_i, primal_i), over this rank's subdomains.
  void collect(const ChangeOfBasis &change, const SubdomainVectors &dual,
               const SubdomainVectors &primal, Coefficients &average) const;

  std::size_t bytes() const;

private:
  /// One subdomain's share of an object.
  struct Share {
    int subdomain = 0;
    LocalBasis::Block block{};
    double scalar = 0; ///< counts if there is no matrix
    std::optional<linalg::PackedMatrix> matrix;
    bool is_rest = false; ///< D is the identity less the other shares, which saves a matrix

    void read(const SubdomainVectors &dual, const SubdomainVectors &primal, double *values) const;
    void write(const double *values, SubdomainVectors &dual, SubdomainVectors &primal) const;
  };

  std::span<const Share> shares_of(int object) const;

  std::vector<Share> shares; ///< object after object
  std::vector<int> starts;
  mutable std::vector<double> own, rest; ///< padded copies of one object's coefficients
};

} // namespace curlew::bddc
