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

Averaging::Averaging(const ByObject<double> &diagonal) : weights(diagonal.size())
{
  for (std::size_t s = 0; s < diagonal.size(); ++s) {
    weights[s].reserve(diagonal[s].size());
    for (const double scalar : diagonal[s])
      weights[s].push_back({scalar, {}});
  }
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
    // Two triangular solves keep gradients' small energies, which a product with the inverse loses.
    for (const auto &[s, b] : holders) {
      weight.assign(energies[s][b]);
      if (!keep_energies)
        energies[s][b] = {};
      linalg::symmetrize(weight);
      linalg::divide_by_transpose(weight, sum);
      linalg::divide(weight, sum);
      weights[s][b].matrix.emplace().pack_transpose(weight, linalg::Precision::full);
    }
    input.resize(std::max<std::size_t>(input.size(), linalg::padded(sum.rows())));
  }
  output.resize(input.size());
  if (!keep_energies)
    energies.assign(energies.size(), {});
}

void Averaging::distribute(const ChangeOfBasis &change, int subdomain, const LocalBasis &basis,
                           const Coefficients &load, double *dual, double *primal) const
{
  for (std::size_t b = 0; b < basis.blocks.size(); ++b) {
    const LocalBasis::Block &block = basis.blocks[b];
    const Weight &weight = weights[subdomain][b];
    const double *source = load.data() + change.offset(change.objects_of(subdomain)[b]);
    double factor = weight.scalar;
    if (weight.matrix) {
      std::fill_n(output.begin(), linalg::padded(block.size()), 0.0);
      weight.matrix->add_transposed_product(source, output.data());
      source = output.data();
      factor = 1;
    }
    for (int k = 0; k < block.n_dual; ++k)
      dual[block.first_dual + k] = factor * source[k];
    for (int k = 0; k < block.n_primal; ++k)
      primal[block.first_primal + k] = factor * source[block.n_dual + k];
  }
}

void Averaging::collect(const ChangeOfBasis &change, int subdomain, const LocalBasis &basis,
                        const double *dual, const double *primal, Coefficients &average) const
{
  for (std::size_t b = 0; b < basis.blocks.size(); ++b) {
    const LocalBasis::Block &block = basis.blocks[b];
    const Weight &weight = weights[subdomain][b];
    double *target = average.data() + change.offset(change.objects_of(subdomain)[b]);
    if (weight.matrix) {
      const auto end =
          std::copy_n(primal + block.first_primal, block.n_primal,
                      std::copy_n(dual + block.first_dual, block.n_dual, input.begin()));
      std::fill(end, input.begin() + linalg::padded(block.size()), 0.0);
      weight.matrix->add_product(input.data(), target);
      continue;
    }
    for (int k = 0; k < block.n_dual; ++k)
      target[k] += weight.scalar * dual[block.first_dual + k];
    for (int k = 0; k < block.n_primal; ++k)
      target[block.n_dual + k] += weight.scalar * primal[block.first_primal + k];
  }
}

std::size_t Averaging::bytes() const
{
  std::size_t sum = 0;
  for (const std::vector<Weight> &of_subdomain : weights)
    for (const Weight &weight : of_subdomain)
      sum += weight.matrix ? weight.matrix->bytes() : 0;
  return sum;
}

} // namespace curlew::bddc
