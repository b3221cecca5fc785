#pragma once

#include "objects/transformation.h"

#include <curlew/linalg/packed.h>

namespace curlew::bddc {

/// For each subdomain, something for each of its objects.
template <typename T>
using ByObject = std::vector<std::vector<T>>;

/// Each subdomain's fraction of the region weights on its objects. Collective.
ByObject<double> diagonal_weights(const ChangeOfBasis &change, std::span<const Regions> regions);

/// The weights D_i with which subdomains' coefficients are averaged. They sum to the identity.
class Averaging {
public:
  Averaging() = default;
  Averaging(const ChangeOfBasis &change, const ByObject<double> &diagonal);

  /// Replaces an object's weights by matrices, given as D_i^T for this rank's subdomains in their
  /// order. If the first is left out, it is the identity less the others.
  void set_matrices(int object, std::span<const linalg::Split<linalg::Matrix>> transposed,
                    linalg::Precision precision);

  /// Sets each subdomain's dual and primal load to D_i^T load.
  void distribute(const linalg::Split<Coefficients> &load, ComplexVectors &dual,
                  ComplexVectors &primal) const;

  /// average = sum_i D_i (dual_i, primal_i), over this rank's subdomains.
  void collect(const ComplexVectors &dual, const ComplexVectors &primal,
               linalg::Split<Coefficients> &average) const;

  std::size_t bytes() const;

private:
  /// One subdomain's D_i on one object.
  struct Weight {
    int subdomain = 0;
    LocalBasis::Block block{};
    double scalar = 0; ///< counts if there is no matrix
    std::optional<linalg::Split<linalg::PackedMatrix>> matrix;
    bool is_rest = false; ///< D is the identity less the other weights, which saves a matrix

    void read(const SubdomainVectors &dual, const SubdomainVectors &primal, double *values) const;
    void write(const double *values, SubdomainVectors &dual, SubdomainVectors &primal) const;
  };

  std::span<const Weight> weights_of(int object) const;
  void prefetch_after(int object) const;

  std::vector<Weight> weights; ///< object after object
  std::vector<int> starts;

  /// Padded copies of one object's coefficients.
  mutable linalg::Split<std::vector<double>> own, rest;
};

} // namespace curlew::bddc
