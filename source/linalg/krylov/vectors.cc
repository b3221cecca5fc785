#include <curlew/linalg/vectors.h>
#include <curlew/parallel/collectives.h>

#include <cassert>
#include <numeric>

namespace curlew::linalg {

Vector zeros_like(const Vector &x)
{
  return Vector(x.size());
}

BlockVector zeros_like(const BlockVector &x)
{
  BlockVector zeros;
  zeros.reserve(x.size());
  for (const Vector &block : x)
    zeros.emplace_back(block.size());
  return zeros;
}

void add(Vector &y, double factor, const Vector &x)
{
  assert(x.size() == y.size());
  for (std::size_t i = 0; i < y.size(); ++i)
    y[i] += factor * x[i];
}

void add(BlockVector &y, double factor, const BlockVector &x)
{
  assert(x.size() == y.size());
  for (std::size_t s = 0; s < y.size(); ++s)
    add(y[s], factor, x[s]);
}

void scale_and_add(Vector &y, double factor, const Vector &x)
{
  assert(x.size() == y.size());
  for (std::size_t i = 0; i < y.size(); ++i)
    y[i] = factor * y[i] + x[i];
}

void scale_and_add(BlockVector &y, double factor, const BlockVector &x)
{
  assert(x.size() == y.size());
  for (std::size_t s = 0; s < y.size(); ++s)
    scale_and_add(y[s], factor, x[s]);
}

void scale(BlockVector &x, double factor)
{
  for (Vector &block : x)
    for (double &value : block)
      value *= factor;
}

double dot(const Vector &a, const Vector &b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double dot(MPI_Comm comm, const BlockVector &a, const BlockVector &b)
{
  assert(a.size() == b.size());
  double sum = 0;
  for (std::size_t s = 0; s < a.size(); ++s) {
    assert(a[s].size() == b[s].size());
    sum += std::transform_reduce(a[s].begin(), a[s].end(), b[s].begin(), 0.0);
  }
  return parallel::sum(comm, sum);
}

} // namespace curlew::linalg
