#include "adaptive.h"
#include "matrix_messages.h"

#include <curlew/linalg/dense.h>

#include <algorithm>

namespace curlew::bddc {
namespace {

using linalg::Matrix;

/// The leading n rows and columns of the inverse, or zeros after a breakdown. Overwrites A.
Matrix leading_inverse(linalg::MatrixView a, int n, Matrix &work)
{
  Matrix inverse(n, n);
  if (linalg::cholesky(a)) {
    linalg::invert_transpose(work, a);
    linalg::add_gram(inverse, work.view().block(0, 0, n, a.rows));
  }
  return inverse;
}

void accumulate(AdaptiveConstraints::Terms &sum, const AdaptiveConstraints::Terms &terms)
{
  if (sum.left.rows() == 0) {
    sum.left.reset(terms.left.rows(), terms.left.rows());
    sum.right.reset(terms.left.rows(), terms.left.rows());
  }
  linalg::add_lower(sum.left, 1, terms.left);
  linalg::add_lower(sum.right, 1, terms.right);
}

/// The eigenvectors of N w = lambda M w above the threshold, as rows. Overwrites both matrices.
Matrix dominant_modes(Matrix &n, Matrix &m, double threshold, Matrix &work)
{
  // There are none if threshold M - N is positive definite, which is far cheaper to find out.
  work.reset(n.rows(), n.rows());
  linalg::add_lower(work, threshold, m);
  linalg::add_lower(work, -1, n);
  if (linalg::cholesky(work) || !linalg::cholesky(m))
    return {};

  linalg::symmetrize(n);
  linalg::divide_by_transpose(n, m);
  linalg::transpose(work, n);
  linalg::divide_by_transpose(work, m);
  Matrix modes;
  linalg::transpose(modes, linalg::eigenpairs_above(work, threshold).vectors);
  linalg::divide(modes, m);
  return modes;
}

} // namespace

AdaptiveConstraints::AdaptiveConstraints(ChangeOfBasis &change_of_basis,
                                         const std::vector<bool> &suspect, bool deluxe_scaling)
    : change(change_of_basis), deluxe(deluxe_scaling), sums(change.objects().size())
{
  std::vector<GlobalIndex> suspects(change.interface().size());
  for (int s = 0; s < change.n_subdomains(); ++s)
    for (const int o : change.objects_of(s))
      suspects[change.objects()[o].slot] += suspect[s] ? 1 : 0;
  change.interface().combine(suspects);
  for (const Object &object : change.objects())
    is_examined.push_back(suspects[object.slot] > 0 && object.n_dual() > 0);
}

std::vector<bool> AdaptiveConstraints::examined(int subdomain) const
{
  std::vector<bool> flags;
  for (const int o : change.objects_of(subdomain))
    flags.push_back(is_examined[o]);
  if (std::ranges::count(flags, true) == 0)
    flags.clear();
  return flags;
}

std::vector<AdaptiveConstraints::Terms>
AdaptiveConstraints::terms(int subdomain, NeumannBlocks &blocks, std::span<const double> weights)
{
  const std::span<const int> objects = change.objects_of(subdomain);
  std::vector<Terms> result(objects.size());
  Matrix energy;
  for (std::size_t b = 0; b < objects.size(); ++b) {
    if (!is_examined[objects[b]])
      continue;
    const Object &object = change.objects()[objects[b]];
    const int n = object.n_dual();
    result[b].left = std::move(blocks.inverse[b]);
    if (deluxe) {
      energy.assign(blocks.energy[b]);
      result[b].right = leading_inverse(energy, n, work);
    } else {
      const double share = (1 - weights[b]) / (change.interface().group(object.slot).size() - 1);
      result[b].right.reset(n, n);
      linalg::add_lower(result[b].right, share * share, blocks.energy[b]);
    }
  }
  return result;
}

void AdaptiveConstraints::add(int subdomain, std::span<const Terms> terms)
{
  for (std::size_t b = 0; b < terms.size(); ++b)
    if (terms[b].left.rows() > 0)
      accumulate(sums[change.objects_of(subdomain)[b]], terms[b]);
}

int AdaptiveConstraints::impose(double threshold)
{
  // The owner alone decides, so that round-off cannot set the ranks at odds.
  const Interface &interface = change.interface();
  change.tell_neighbours(
      [&](int o, int rank, parallel::Message &message) {
        if (is_examined[o] && rank == interface.group(change.objects()[o].slot).front().rank) {
          write(message, sums[o].left);
          write(message, sums[o].right);
        }
      },
      [&](int o, parallel::Message &message) {
        accumulate(sums[o], {read_matrix(message), read_matrix(message)});
      });

  std::vector<Matrix> constraints(sums.size());
  int count = 0;
  for (int o = 0; o < std::ssize(sums); ++o) {
    auto [left, right] = std::move(sums[o]);
    if (!is_examined[o] || !interface.owns(change.objects()[o].slot))
      continue;
    if (!deluxe)
      right = leading_inverse(right, right.rows(), work);
    constraints[o] = dominant_modes(left, right, threshold, work);
    count += constraints[o].rows();
  }

  change.tell_neighbours(
      [&](int o, int, parallel::Message &message) {
        if (constraints[o].rows() > 0) {
          write(message, constraints[o]);
          message.write(change.objects()[o].gradient);
        }
      },
      [&](int o, parallel::Message &message) {
        constraints[o] = read_matrix(message);
        change.object(o).gradient = message.read_vector<GradientEntry>();
      });
  for (int o = 0; o < std::ssize(constraints); ++o)
    if (constraints[o].rows() > 0)
      add_constraints(change.object(o), std::move(constraints[o]));
  return count;
}

} // namespace curlew::bddc
