#include "adaptive.h"
#include "interface/matrix_messages.h"

#include <curlew/linalg/dense.h>

#include <algorithm>
#include <utility>

namespace curlew::bddc {
namespace {

/// The constant on a floating subdomain has no energy, and round-off may give it less. Returns a
/// multiple of the identity that makes the coarse matrix definite, and is not much more than
/// needed.
double shift_to_definite(const NeumannBlocks &blocks, linalg::Matrix &work)
{
  const int n = blocks.coarse.real().rows();
  double largest = 0;
  for (const auto &energy : blocks.energy)
    for (int j = 0; j < energy.real().rows(); ++j)
      largest = std::max(largest, energy.real()(j, j));
  for (int j = 0; j < n; ++j)
    largest = std::max(largest, blocks.coarse.real()(j, j));
  double shift = 1e-14 * largest;
  for (int attempt = 0; attempt < 6; ++attempt, shift *= 100) {
    work.assign(blocks.coarse.real());
    for (int j = 0; j < n; ++j)
      work(j, j) += shift / 2;
    if (linalg::cholesky(work))
      break;
  }
  return shift;
}

/// Side::response for one object. `primal` lists the primal functions, the `own` ones first.
linalg::Matrix response(const NeumannBlocks &blocks, int object, const LocalBasis::Block &block,
                        std::span<const int> primal, int own, double shift, linalg::Matrix &work)
{
  const int n_primal = static_cast<int>(primal.size()), size = n_primal + block.n_dual;
  work.reset_lower(size);
  for (int j = 0; j < n_primal; ++j) {
    for (int i = j; i < n_primal; ++i)
      work(i, j) =
          blocks.coarse.real()(std::max(primal[i], primal[j]), std::min(primal[i], primal[j]));
    work(j, j) += shift;
    for (int i = 0; i < block.n_dual; ++i)
      work(n_primal + i, j) = blocks.coarse_basis(primal[j], block.first_dual + i);
  }
  for (int j = 0; j < block.n_dual; ++j)
    for (int i = j; i < block.n_dual; ++i)
      work(n_primal + i, n_primal + j) = -blocks.inverse[object](i, j);
  // After a breakdown, what has not been eliminated counts as fixed, which only loses some modes.
  static_cast<void>(linalg::eliminate(work, own));
  return linalg::Matrix(work.view().block(own, own, size - own, size - own));
}

} // namespace

AdaptiveConstraints::AdaptiveConstraints(ChangeOfBasis &change_of_basis,
                                         const std::vector<bool> &marks,
                                         double eigenvalue_threshold)
    : change(change_of_basis), threshold(eigenvalue_threshold), waiting(change.objects().size()),
      constraints(waiting.size())
{
  for (const Object &object : change.objects())
    is_examined.push_back(marks[object.slot] && object.n_dual() > 0);
  for (int s = 0; s < change.n_subdomains(); ++s)
    n_open.push_back(static_cast<int>(std::ranges::count(examined(s), true)));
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

std::vector<Side> AdaptiveConstraints::sides(int subdomain, const LocalBasis &basis,
                                             const NeumannBlocks &blocks)
{
  const std::span<const int> objects = change.objects_of(subdomain);
  const auto sharers = [&](int b) -> const Interface::Sharers & {
    return change.interface().sharers(change.objects()[objects[b]].slot);
  };
  const double shift = change.unknowns() == Unknowns::edges ? 0 : shift_to_definite(blocks, work);
  std::vector<Side> result(objects.size());
  std::vector<int> primal, shared;
  for (int b = 0; b < std::ssize(objects); ++b) {
    if (!is_examined[objects[b]])
      continue;
    primal.clear();
    shared.clear();
    for (int other = 0; other < std::ssize(objects); ++other) {
      const LocalBasis::Block &block = basis.blocks[other];
      auto &list = std::ranges::includes(sharers(other), sharers(b)) ? shared : primal;
      for (int k = 0; k < block.n_primal; ++k)
        list.push_back(block.first_primal + k);
    }
    const int own = static_cast<int>(primal.size());
    primal.insert(primal.end(), shared.begin(), shared.end());
    result[b].energy = blocks.energy[b].real();
    for (int j = basis.blocks[b].n_dual; j < basis.blocks[b].size(); ++j)
      result[b].energy(j, j) += shift;
    result[b].response = response(blocks, b, basis.blocks[b], primal, own, shift, work);
    result[b].n_dual = basis.blocks[b].n_dual;
  }
  return result;
}

std::vector<int> AdaptiveConstraints::add(int subdomain, std::vector<Side> sides)
{
  std::vector<int> finished;
  for (std::size_t b = 0; b < sides.size(); ++b)
    if (const int o = change.objects_of(subdomain)[b];
        is_examined[o] && add_side(o, std::move(sides[b]))) {
      impose_on(o);
      for (const int s : change.subdomains_of(o))
        if (--n_open[s] == 0)
          finished.push_back(s);
    }
  return finished;
}

bool AdaptiveConstraints::add_side(int object, Side side)
{
  waiting[object].push_back(std::move(side));
  if (waiting[object].size() < change.interface().sharers(change.objects()[object].slot).size())
    return false;
  std::vector<Side> sides = std::exchange(waiting[object], {});
  std::ranges::sort(sides, {}, &Side::subdomain);
  constraints[object] = costly_jumps(sides, threshold);
  n_found += constraints[object].rows();
  return true;
}

void AdaptiveConstraints::impose_on(int object)
{
  if (constraints[object].rows() > 0)
    add_constraints(change.object(object), std::exchange(constraints[object], {}));
}

int AdaptiveConstraints::impose()
{
  // The owner alone decides, so that round-off cannot set the ranks at odds.
  change.tell_neighbours(
      [&](int o, int rank, parallel::Message &message) {
        if (rank == change.interface().sharers(change.objects()[o].slot).front().rank)
          for (const Side &side : std::exchange(waiting[o], {})) {
            message.write(side.subdomain);
            message.write(side.weight);
            write(message, side.energy);
            write(message, side.response);
          }
      },
      [&](int o, parallel::Message &message) {
        while (!message.exhausted())
          add_side(o, {message.read<GlobalIndex>(), message.read<std::optional<double>>(),
                       read_matrix(message), read_matrix(message), change.objects()[o].n_dual()});
      });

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
    impose_on(o);
  return n_found;
}

} // namespace curlew::bddc
