#include "deluxe.h"
#include "interface/matrix_messages.h"

#include <curlew/linalg/dense.h>
#include <curlew/parallel/errors.h>

#include <utility>

namespace curlew::bddc {

DeluxeScaling::DeluxeScaling(const ChangeOfBasis &change_of_basis, Averaging &target,
                             Timing the_timing)
    : change(change_of_basis), averaging(target), timing(the_timing),
      is_kept(change.objects().size()), waiting(change.objects().size()),
      least_pivots(change.n_subdomains())
{
}

std::vector<bool> DeluxeScaling::wanted(int subdomain) const
{
  std::vector<bool> flags;
  for (const int o : change.objects_of(subdomain))
    flags.push_back(is_wanted(o));
  return flags;
}

void DeluxeScaling::add(int subdomain, std::vector<Energy> energies, double least_pivot)
{
  least_pivots[subdomain] = least_pivot;
  for (std::size_t b = 0; b < energies.size(); ++b) {
    const int o = change.objects_of(subdomain)[b];
    if (!is_wanted(o))
      continue;
    waiting[o].push_back(std::move(energies[b]));
    if (timing == Timing::eager &&
        waiting[o].size() == change.interface().sharers(change.objects()[o].slot).size())
      weigh(o);
  }
}

void DeluxeScaling::exchange()
{
  change.tell_neighbours(
      [&](int o, int, parallel::Message &message) {
        if (!waiting[o].empty()) {
          sum_own_energies(o);
          write_lower(message, sum);
        }
      },
      [&](int o, parallel::Message &message) { received.emplace(o, read_lower(message)); });
}

void DeluxeScaling::finish()
{
  for (int o = 0; o < std::ssize(waiting); ++o)
    if (!waiting[o].empty())
      weigh(o);
}

void DeluxeScaling::sum_own_energies(int object)
{
  const Energy &first = waiting[object].front();
  sum.set_parts(first.n_parts());
  for (int part = 0; part < first.n_parts(); ++part)
    sum[part].assign(first[part]);
  for (const Energy &energy : std::span(waiting[object]).subspan(1))
    add_to_sum(energy);
}

void DeluxeScaling::add_to_sum(const Energy &energy)
{
  if (energy.is_complex())
    linalg::make_complex(sum);
  for (int part = 0; part < energy.n_parts(); ++part)
    linalg::add_lower(sum[part], 1, energy[part]);
}

/// Rounding a weight disturbs each jump by a small fraction of its size. That error must cost
/// little energy in the stiffest subdomain, even for the jump that is cheapest in the softest one.
/// Objects that ranks share stay in double precision, since each would judge its own part.
linalg::Precision DeluxeScaling::precision_for(int object) const
{
  const auto diagonal = [](const Energy &energy, int j) {
    return energy.real()(j, j) + (energy.is_complex() ? energy.imaginary()(j, j) : 0);
  };
  bool fits = !received.contains(object);
  for (std::size_t k = 0; k < waiting[object].size(); ++k)
    for (int j = 0; fits && j < change.objects()[object].n_dual(); ++j)
      fits = least_pivots[change.subdomains_of(object)[k]] * diagonal(waiting[object][k], j) >=
             linalg::least_pivot_for_single_precision * diagonal(sum, j);
  return fits ? linalg::Precision::single : linalg::Precision::full;
}

void DeluxeScaling::weigh(int object)
{
  sum_own_energies(object);
  for (auto [term, last] = received.equal_range(object); term != last; ++term)
    add_to_sum(term->second);
  const linalg::Precision precision = precision_for(object);
  if (!linalg::cholesky(sum))
    throw BreakdownError(
        "the deluxe scaling broke down beside subdomain " +
        std::to_string(change.interface().sharers(change.objects()[object].slot)[0].subdomain) +
        (change.unknowns() == Unknowns::nodes
             ? ". Most likely that part of the domain has no Dirichlet boundary."
             : ". Most likely alpha / (beta h^2) is near 1e15 there: raise beta."));

  std::vector<Energy> own = std::exchange(waiting[object], {});
  const std::span<Energy> weights = std::span(own).subspan(received.contains(object) ? 0 : 1);
  for (Energy &weight : weights) {
    for (linalg::Matrix &part : weight)
      linalg::symmetrize(part);
    if (sum.is_complex())
      linalg::make_complex(weight);
    // Two triangular solves keep the gradients' small energies; a product with the inverse would
    // lose them.
    linalg::solve_triangular_transposed(weight, sum);
    linalg::solve_triangular(weight, sum);
  }
  averaging.set_matrices(object, weights, precision);
}

} // namespace curlew::bddc
