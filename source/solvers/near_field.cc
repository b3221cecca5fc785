#include "near_field.h"

#include <curlew/bddc/solver.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::solvers {
namespace {

/// Sums the entries at each place.
void merge(std::vector<linalg::Triplet> &entries)
{
  const auto place = [](const linalg::Triplet &entry) {
    return std::pair(entry.row, entry.column);
  };
  std::ranges::sort(entries, {}, place);
  std::vector<linalg::Triplet> sums;
  for (const linalg::Triplet &entry : entries)
    if (!sums.empty() && place(sums.back()) == place(entry))
      sums.back().value += entry.value;
    else
      sums.push_back(entry);
  entries = std::move(sums);
}

} // namespace

NearField::NearField(const bddc::Interface &interface, std::span<const bddc::Subdomain> subdomains,
                     Remainder::Sketch sketch)
    : places(subdomains.size()), near(subdomains.size()), constant(std::move(sketch.constant)),
      by_rate(std::move(sketch.by_rate))
{
  interface.assemble(sketch.is_near);
  for (std::size_t s = 0; s < subdomains.size(); ++s) {
    const std::vector<GlobalIndex> &dofs = subdomains[s].dofs;
    const int n = static_cast<int>(dofs.size());
    places[s].assign(dofs.size() * sketch.n_fields, -1);
    const auto place_of = [&](int unknown) {
      if (places[s][unknown] < 0) {
        places[s][unknown] = static_cast<int>(near[s].dofs.size());
        near[s].dofs.push_back(dofs[unknown % n] * sketch.n_fields + unknown / n);
      }
      return places[s][unknown];
    };
    for (int dof = 0; dof < n; ++dof)
      if (sketch.is_near[s][dof] > 0)
        place_of(dof);
    for (auto *entries : {&constant[s], &by_rate[s]}) {
      merge(*entries);
      for (linalg::Triplet &entry : *entries)
        entry = {place_of(entry.row), place_of(entry.column), entry.value};
    }
    places[s].resize(n);
  }
  system.emplace(interface.comm(), near);
}

void NearField::add_near_entries(std::size_t subdomain, const linalg::SymmetricMatrix &matrix,
                                 std::vector<linalg::Triplet> &entries) const
{
  // A shift of the diagonal settles the gradients in air, which N does not see.
  constexpr double relative_shift = 1e-10; // of the mean diagonal entry
  double shift = 0;
  for (int dof = 0; dof < matrix.size(); ++dof)
    shift += relative_shift * matrix.diagonal(dof) / matrix.size();
  for (const linalg::Triplet &entry : linalg::triplets(matrix)) {
    const int row = places[subdomain][entry.row], column = places[subdomain][entry.column];
    if (row < 0 || column < 0)
      continue;
    entries.push_back({row, column, row == column ? entry.value + shift : entry.value});
    if (row != column)
      entries.push_back({column, row, entry.value});
  }
}

void NearField::factor(std::span<const bddc::Subdomain> subdomains, linalg::Complex rate)
{
  MPI_Comm comm = system->comm();
  DistributedFactor::Entries entries;
  entries.set_parts(bddc::are_complex(comm, subdomains) ? 2 : 1);
  for (int part = 0; part < entries.n_parts(); ++part) {
    auto own = part == 0 ? constant : Remainder::Sketch::Entries(subdomains.size());
    const double factor = part == 0 ? rate.real() : rate.imag();
    for (std::size_t s = 0; s < subdomains.size(); ++s) {
      if (factor != 0)
        for (const auto &[row, column, value] : by_rate[s])
          own[s].push_back({row, column, factor * value});
      if (part < subdomains[s].parts().n_parts())
        add_near_entries(s, *subdomains[s].parts()[part], own[s]);
    }
    entries[part] = system->renumbered(own);
  }
  if (!factors)
    factors = DistributedFactor::make(comm, system->size(), entries.is_complex());
  is_usable = factors->factor(std::move(entries));
}

void NearField::correct(std::span<const bddc::Subdomain> subdomains, linalg::Complex rate,
                        const bddc::ComplexVectors &r, bddc::ComplexVectors &x)
{
  if (system->size() > 0 && !std::exchange(is_current, true))
    factor(subdomains, rate);
  if (!is_usable)
    return;
  const auto for_each_near = [&](const auto &visit) {
    for (std::size_t s = 0; s < places.size(); ++s)
      for (std::size_t dof = 0; dof < places[s].size(); ++dof)
        if (places[s][dof] >= 0)
          visit(s, dof, places[s][dof]);
  };

  // N does not see the values around the near unknowns, so K alone brings them into the load.
  for (bddc::SubdomainVectors &part : x)
    for_each_near([&](std::size_t s, std::size_t dof, int) { part[s][dof] = 0; });
  bddc::ComplexVectors load;
  bddc::sum_of(subdomains).multiply(x, load);
  linalg::scale_and_add(load, -1, r);

  DistributedFactor::Vector whole = load.map([&](const bddc::SubdomainVectors &part) {
    bddc::SubdomainVectors own;
    for (const bddc::Subdomain &subdomain : near)
      own.emplace_back(subdomain.dofs.size());
    for_each_near([&](std::size_t s, std::size_t dof, int place) { own[s][place] = part[s][dof]; });
    return system->gather(own);
  });
  factors->solve(whole);
  for (int part = 0; part < x.n_parts(); ++part) {
    const bddc::SubdomainVectors own = system->scatter(whole[part]);
    for_each_near(
        [&](std::size_t s, std::size_t dof, int place) { x[part][s][dof] = own[s][place]; });
  }
}

// A second sketch costs as much as some fifty iterations, and then ends the solve within a few. So
// it is put off until late, unless far more iterations lie ahead.
bool needs_further_sketch(std::span<const double> residuals, int iteration, bool has_sketch,
                          double tolerance)
{
  // The most iterations that a solve to six digits may be expected to take in all.
  constexpr double limit_without_sketch = 28, early_limit = 70, late_limit = 40;
  constexpr double first_late_iteration = 36;
  constexpr int n_recent = 4; // so many iterations give the rate of convergence
  if (std::ssize(residuals) < n_recent + 2 || residuals.back() <= tolerance)
    return false;
  const double scale = std::max(1.0, -std::log10(tolerance) / 6);
  const double limit_with_sketch =
      iteration < first_late_iteration * scale ? early_limit : late_limit;
  const double limit = scale * (has_sketch ? limit_with_sketch : limit_without_sketch);
  const double rate = std::pow(residuals.back() / residuals.end()[-n_recent - 1], 1.0 / n_recent);
  return residuals.back() * std::pow(rate, std::max(0.0, limit - iteration)) > tolerance;
}

} // namespace curlew::solvers
