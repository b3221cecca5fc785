#pragma once

#include <curlew/linalg/split.h>

#include <mpi.h>

#include <cmath>
#include <span>
#include <vector>

/// Sums and products of vectors. Two operands must have the same shape.
namespace curlew::linalg {

using Vector = std::vector<double>;

/// A Vector for each of this rank's subdomains: the type of bddc::SubdomainVectors.
using BlockVector = std::vector<Vector>;

Vector zeros_like(const Vector &x);
BlockVector zeros_like(const BlockVector &x);

/// y += factor x
void add(Vector &y, double factor, const Vector &x);
void add(BlockVector &y, double factor, const BlockVector &x);

/// y = factor y + x
void scale_and_add(Vector &y, double factor, const Vector &x);
void scale_and_add(BlockVector &y, double factor, const BlockVector &x);

/// x = factor x
void scale(BlockVector &x, double factor);

/// The product of this rank's entries alone.
double dot(const Vector &a, const Vector &b);

/// The sum over all entries on all ranks. Where blocks share unknowns, that is the true product if
/// one vector is additive and the other assembled. Collective.
double dot(MPI_Comm comm, const BlockVector &a, const BlockVector &b);

// The same for vectors that may be complex. Both operands have the same number of parts, and the
// factor must be real if they are.

template <typename V>
Split<V> zeros_like(const Split<V> &x)
{
  return x.map([](const V &part) { return zeros_like(part); });
}

template <typename V>
void add(Split<V> &y, Complex factor, const Split<V> &x)
{
  for_each_term(factor.imag() == 0 ? 1 : 2, x.n_parts(), [&](Term t) {
    add(y[t.y], t.sign * (t.a == 0 ? factor.real() : factor.imag()), x[t.x]);
  });
}

template <typename V>
void scale_and_add(Split<V> &y, Complex factor, const Split<V> &x)
{
  if (factor.imag() != 0)
    return add(y, factor, std::exchange(y, x));
  for (int part = 0; part < x.n_parts(); ++part)
    scale_and_add(y[part], factor.real(), x[part]);
}

/// a^T b, with no conjugate, from a product of real vectors. Either may be real.
template <typename V, typename Dot>
Complex bilinear(const Split<V> &a, const Split<V> &b, const Dot &dot)
{
  std::array<double, 2> sum{};
  for_each_term(a.n_parts(), b.n_parts(),
                [&](Term t) { sum[t.y] += t.sign * dot(a[t.a], b[t.x]); });
  return {sum[0], sum[1]};
}

inline Complex dot(MPI_Comm comm, const Split<BlockVector> &a, const Split<BlockVector> &b)
{
  return bilinear(a, b,
                  [=](const BlockVector &x, const BlockVector &y) { return dot(comm, x, y); });
}

/// The 2-norm, likewise.
template <typename V, typename Dot>
double norm(const Split<V> &x, const Dot &dot)
{
  double square = 0;
  for (const V &part : x)
    square += dot(part, part);
  return std::sqrt(square);
}

/// One subdomain's part.
template <typename Blocks>
auto block(Blocks &x, std::size_t subdomain)
{
  return x.map([=](auto &part) { return std::span(part[subdomain]); });
}

} // namespace curlew::linalg
