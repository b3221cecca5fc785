#include "balance.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/vectors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::coils {
namespace {

using ByCut = NetCurrents::ByCut;

/// The pseudo-inverse of a positive semi-definite matrix.
class PseudoInverse {
public:
  /// Eigenvalues up to `noise` count as zero.
  PseudoInverse(const std::vector<ByCut> &columns, double noise)
  {
    const int n = static_cast<int>(columns.size());
    if (n == 0 || noise == 0)
      return;
    linalg::Matrix matrix(n, n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        matrix(i, j) = columns[j][i] / noise;
    linalg::Eigenpairs pairs = linalg::eigenpairs_above(matrix, 1);
    for (int k = 0; k < std::ssize(pairs.values); ++k) {
      eigenvalues.push_back(noise * pairs.values[k]);
      eigenvectors.emplace_back(&pairs.vectors(0, k), &pairs.vectors(0, k) + n);
    }
  }

  ByCut times(const ByCut &b) const
  {
    ByCut x(b.size());
    for (std::size_t k = 0; k < eigenvalues.size(); ++k)
      linalg::add(x, linalg::dot(eigenvectors[k], b) / eigenvalues[k], eigenvectors[k]);
    return x;
  }

  /// The part of b that the matrix cannot reach.
  ByCut outside_range(ByCut b) const
  {
    for (const ByCut &eigenvector : eigenvectors)
      linalg::add(b, -linalg::dot(eigenvector, b), eigenvector);
    return b;
  }

private:
  std::vector<double> eigenvalues;
  std::vector<ByCut> eigenvectors;
};

/// The least x with V (1 + x) = 0, where column i of V is what coil i leaves unbalanced.
std::vector<double> least_coil_changes(const NetCurrents &net, std::span<const double> currents,
                                       const PseudoInverse &impressed)
{
  const std::size_t n_cuts = net.impressed.size();
  std::vector<ByCut> columns, gram(n_cuts, ByCut(n_cuts));
  ByCut excess(n_cuts);
  double squares = 0;
  for (std::size_t coil = 0; coil < currents.size(); ++coil) {
    ByCut column(n_cuts);
    linalg::add(column, currents[coil], net.coils[coil]);
    squares += linalg::dot(column, column);
    columns.push_back(impressed.outside_range(column));
    linalg::add(excess, 1, columns.back());
    for (std::size_t cut = 0; cut < n_cuts; ++cut)
      linalg::add(gram[cut], columns.back()[cut], columns.back());
  }
  const ByCut multipliers = PseudoInverse(gram, 1e-15 * squares).times(excess);
  std::vector<double> changes;
  changes.reserve(columns.size());
  for (const ByCut &column : columns)
    changes.push_back(-linalg::dot(column, multipliers));
  return changes;
}

} // namespace

Balance balance(const NetCurrents &net, std::span<const double> currents)
{
  const PseudoInverse impressed(net.cut_flows, net.cut_flow_noise);
  Balance result;
  result.coil_changes = least_coil_changes(net, currents, impressed);

  ByCut before = net.impressed, excess = net.impressed;
  for (std::size_t coil = 0; coil < currents.size(); ++coil) {
    linalg::add(before, currents[coil], net.coils[coil]);
    linalg::add(excess, currents[coil] * (1 + result.coil_changes[coil]), net.coils[coil]);
  }
  for (const double current : before)
    result.net_current = std::max(result.net_current, std::abs(current));

  const ByCut factors = impressed.times(excess);
  for (std::size_t cut = 0; cut < net.cut_flows.size(); ++cut)
    result.cut_flows.push_back(-factors[cut]);
  return result;
}

} // namespace curlew::physics::coils
