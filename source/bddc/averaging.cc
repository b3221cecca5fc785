#include "averaging.h"
#include "matrix_messages.h"

#include <curlew/linalg/dense.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::bddc {
namespace {

/// A subdomain, and an object's place among that subdomain's.
struct Holder {
  int subdomain, block;
};

void find_holders(std::vector<Holder> &holders, const ChangeOfBasis &change, int object)
{
  holders.clear();
  for (const int s : change.subdomains_of(object)) {
    const std::span<const int> objects = change.objects_of(s);
    holders.push_back(
        {s, static_cast<int>(std::ranges::lower_bound(objects, object) - objects.begin())});
  }
}

void sum_energies(linalg::Matrix &sum, std::span<const Holder> holders,
                  const ByObject<linalg::Matrix> &energies)
{
  sum.assign(energies[holders[0].subdomain][holders[0].block]);
  for (const auto &[s, b] : holders.subspan(1))
    linalg::add_lower(sum, 1, energies[s][b]);
}

} // namespace

Energies neighbours_energies(const ChangeOfBasis &change, const ByObject<linalg::Matrix> &energies)
{
  Energies received;
  linalg::Matrix sum;
  std::vector<Holder> holders;
  change.tell_neighbours(
      [&](int o, int, parallel::Message &message) {
        find_holders(holders, change, o);
        sum_energies(sum, holders, energies);
        write(message, sum);
      },
      [&](int o, parallel::Message &message) { received.emplace(o, read_matrix(message)); });
  return received;
}

ByObject<double> diagonal_weights(const ChangeOfBasis &change, std::span<const Regions> regions)
{
  const Interface &interface = change.interface();
  InterfaceVector totals(interface.size());
  std::vector<int> dofs(interface.size());
  ByObject<double> weights(regions.size());
  for (int s = 0; s < std::ssize(regions); ++s) {
    const Interface::Boundary &boundary = interface.boundary(s);
    for (std::size_t k = 0; k < boundary.slots.size(); ++k)
      dofs[boundary.slots[k]] = boundary.dofs[k];
    for (const int o : change.objects_of(s)) {
      const int slot = change.objects()[o].slot;
      double sum = 0;
      for (const int region : regions[s].at(dofs[slot]))
        sum += regions[s].weight(region);
      weights[s].push_back(sum);
      totals[slot] += sum;
    }
  }
  interface.combine(totals);
  for (int s = 0; s < std::ssize(regions); ++s)
    for (std::size_t b = 0; b < weights[s].size(); ++b)
      weights[s][b] /= totals[change.objects()[change.objects_of(s)[b]].slot];
  return weights;
}

Averaging::Averaging(const ChangeOfBasis &change, const ByObject<double> &diagonal) : starts{0}
{
  // Subdomains list their objects in ascending order, so each block starts where the last ended.
  std::vector<LocalBasis::Block> last(diagonal.size());
  std::vector<Holder> holders;
  int largest = 0;
  for (int o = 0; o < std::ssize(change.objects()); ++o) {
    const Object &object = change.objects()[o];
    find_holders(holders, change, o);
    for (const auto &[s, b] : holders) {
      last[s] = {last[s].first_dual + last[s].n_dual, object.n_dual(),
                 last[s].first_primal + last[s].n_primal, object.n_primal};
      shares.push_back({s, last[s], diagonal[s][b], {}, false});
    }
    starts.push_back(static_cast<int>(shares.size()));
    largest = std::max(largest, object.size());
  }
  own.resize(linalg::padded(largest));
  rest.resize(own.size());
}

void Averaging::make_deluxe(const ChangeOfBasis &change, ByObject<linalg::Matrix> &energies,
                            const Energies &neighbours, bool keep_energies)
{
  linalg::Matrix sum, weight;
  std::vector<Holder> holders;
  for (int o = 0; o < std::ssize(change.objects()); ++o) {
    if (change.objects()[o].n_dual() == 0)
      continue;
    find_holders(holders, change, o);
    sum_energies(sum, holders, energies);
    for (auto [term, last] = neighbours.equal_range(o); term != last; ++term)
      linalg::add_lower(sum, 1, term->second);
    if (!linalg::cholesky(sum))
      throw BreakdownError(
          "the deluxe scaling broke down beside subdomain " +
          std::to_string(change.interface().group(change.objects()[o].slot)[0].subdomain) +
          ". Most likely alpha / (beta h^2) is near 1e15 there: raise beta.");
    const bool all_here = !neighbours.contains(o);
    for (std::size_t k = 0; k < holders.size(); ++k) {
      Share &share = shares[starts[o] + k];
      linalg::Matrix &energy = energies[holders[k].subdomain][holders[k].block];
      share.is_rest = all_here && k == 0;
      if (!share.is_rest) {
        // Two triangular solves keep the gradients' small energies; a product with the inverse
        // would lose them.
        weight.assign(energy);
        linalg::symmetrize(weight);
        linalg::divide_by_transpose(weight, sum);
        linalg::divide(weight, sum);
        share.matrix.emplace().pack_transpose(weight, linalg::Precision::full);
      }
      if (!keep_energies)
        energy = {};
    }
  }
  if (!keep_energies)
    energies.assign(energies.size(), {});
}

void Averaging::Share::read(const SubdomainVectors &dual, const SubdomainVectors &primal,
                            double *values) const
{
  for (int k = 0; k < block.n_dual; ++k)
    values[k] = dual[subdomain][block.first_dual + k];
  for (int k = 0; k < block.n_primal; ++k)
    values[block.n_dual + k] = primal[subdomain][block.first_primal + k];
}

void Averaging::Share::write(const double *values, SubdomainVectors &dual,
                             SubdomainVectors &primal) const
{
  for (int k = 0; k < block.n_dual; ++k)
    dual[subdomain][block.first_dual + k] = values[k];
  for (int k = 0; k < block.n_primal; ++k)
    primal[subdomain][block.first_primal + k] = values[block.n_dual + k];
}

std::span<const Averaging::Share> Averaging::shares_of(int object) const
{
  return {shares.begin() + starts[object], shares.begin() + starts[object + 1]};
}

void Averaging::distribute(const ChangeOfBasis &change, const Coefficients &load,
                           SubdomainVectors &dual, SubdomainVectors &primal) const
{
  std::ranges::fill(own, 0.0); // its padding must be finite
  for (int o = 0; o + 1 < std::ssize(starts); ++o) {
    const std::span<const Share> all = shares_of(o);
    const double *source = load.data() + change.offset(o);
    const int n = all[0].block.size();
    std::copy_n(source, n, rest.begin());
    for (const Share &share : all.subspan(all[0].is_rest ? 1 : 0)) {
      for (int k = 0; k < n; ++k)
        own[k] = share.matrix ? 0 : share.scalar * source[k];
      if (share.matrix)
        share.matrix->add_transposed_product(source, own.data());
      for (int k = 0; k < n; ++k)
        rest[k] -= own[k];
      share.write(own.data(), dual, primal);
    }
    if (all[0].is_rest)
      all[0].write(rest.data(), dual, primal);
  }
}

void Averaging::collect(const ChangeOfBasis &change, const SubdomainVectors &dual,
                        const SubdomainVectors &primal, Coefficients &average) const
{
  std::ranges::fill(average, 0.0);
  for (int o = 0; o + 1 < std::ssize(starts); ++o) {
    const std::span<const Share> all = shares_of(o);
    double *target = average.data() + change.offset(o);
    const int n = all[0].block.size();
    if (all[0].is_rest)
      all[0].read(dual, primal, target);
    std::copy_n(target, n, rest.begin());
    for (const Share &share : all.subspan(all[0].is_rest ? 1 : 0)) {
      share.read(dual, primal, own.data());
      for (int k = 0; k < n; ++k)
        own[k] -= rest[k];
      if (share.matrix)
        share.matrix->add_product(own.data(), target);
      else
        for (int k = 0; k < n; ++k)
          target[k] += share.scalar * own[k];
    }
  }
}

std::size_t Averaging::bytes() const
{
  std::size_t sum = 0;
  for (const Share &share : shares)
    sum += share.matrix ? share.matrix->bytes() : 0;
  return sum;
}

} // namespace curlew::bddc
