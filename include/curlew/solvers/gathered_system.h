#pragma once

#include <curlew/bddc/subdomain.h>
#include <curlew/linalg/sparse_columns.h>

#include <span>
#include <vector>

namespace curlew::solvers {

/// The subdomains' sum as one system on the first rank, for a direct solver. BDDC needs none of
/// this. Whole matrices and vectors are empty on the other ranks. All functions but size() and
/// renumbered() are collective.
class GatheredSystem {
public:
  /// Numbers the unknowns without gaps. The subdomains must outlive this.
  GatheredSystem(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains);

  MPI_Comm comm() const { return communicator; }
  int size() const { return n_unknowns; }

  /// The whole matrix, from the values that the subdomains have now.
  linalg::Split<linalg::SymmetricMatrix> matrix() const;

  /// Takes the entries of any matrix from each subdomain's numbers to those of the whole. They stay
  /// on this rank.
  std::vector<linalg::Triplet> renumbered(std::span<const std::vector<linalg::Triplet>> own) const;

  /// The whole vector that an additive one sums to.
  std::vector<double> gather(const bddc::SubdomainVectors &additive) const;

  /// The assembled form of a whole vector.
  bddc::SubdomainVectors scatter(std::span<const double> whole) const;

private:
  MPI_Comm communicator;
  std::span<const bddc::Subdomain> parts;
  int n_unknowns = 0;
  std::vector<int> numbers; ///< the whole's numbers for this rank's subdomains, end to end
  std::vector<std::vector<int>> numbers_by_rank; ///< those of every rank, on the first one
};

} // namespace curlew::solvers
