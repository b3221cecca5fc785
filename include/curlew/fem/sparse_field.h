#pragma once

#include <curlew/bddc/subdomain.h>

#include <vector>

namespace curlew::fem {

/// The assembled free unknowns of a field, of which only a few are not zero.
struct SparseField {
  struct Entry {
    int subdomain = 0, dof = 0;
    double value = 0;
  };

  std::vector<Entry> entries; ///< ascending by subdomain and unknown
};

SparseField sparse(const bddc::SubdomainVectors &assembled);

/// y += factor x
void add(bddc::SubdomainVectors &y, double factor, const SparseField &x);

/// The same. Entries that cancel but for round-off are left out.
void add(SparseField &y, double factor, const SparseField &x);

/// a + b, or zero if that is only their round-off.
double sum_or_zero(double a, double b);

/// The product with a load. Collective.
double work(MPI_Comm comm, const bddc::SubdomainVectors &additive, const SparseField &x);

} // namespace curlew::fem
