#include <curlew/fem/sparse_field.h>

#include <cmath>
#include <utility>

namespace curlew::fem {

SparseField sparse(const bddc::SubdomainVectors &assembled)
{
  SparseField field;
  for (int s = 0; s < std::ssize(assembled); ++s)
    for (int dof = 0; dof < std::ssize(assembled[s]); ++dof)
      if (assembled[s][dof] != 0)
        field.entries.push_back({s, dof, assembled[s][dof]});
  return field;
}

void add(bddc::SubdomainVectors &y, double factor, const SparseField &x)
{
  for (const auto &[subdomain, dof, value] : x.entries)
    y[subdomain][dof] += factor * value;
}

double sum_or_zero(double a, double b)
{
  return std::abs(a + b) > 1e-12 * std::abs(a) ? a + b : 0;
}

void add(SparseField &y, double factor, const SparseField &x)
{
  const auto place = [](const SparseField::Entry &entry) {
    return std::pair(entry.subdomain, entry.dof);
  };
  std::vector<SparseField::Entry> sum;
  auto old = y.entries.begin();
  for (SparseField::Entry entry : x.entries) {
    while (old != y.entries.end() && place(*old) < place(entry))
      sum.push_back(*old++);
    entry.value *= factor;
    if (old != y.entries.end() && place(*old) == place(entry))
      entry.value = sum_or_zero(entry.value, (old++)->value);
    if (entry.value != 0)
      sum.push_back(entry);
  }
  sum.insert(sum.end(), old, y.entries.end());
  y.entries = std::move(sum);
}

double work(MPI_Comm comm, const bddc::SubdomainVectors &additive, const SparseField &x)
{
  double sum = 0;
  for (const auto &[subdomain, dof, value] : x.entries)
    sum += additive[subdomain][dof] * value;
  return parallel::sum(comm, sum);
}

} // namespace curlew::fem
