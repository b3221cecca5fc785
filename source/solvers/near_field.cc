#include "near_field.h"

#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

namespace curlew::solvers {

NearField::NearField(const bddc::Interface &interface, std::span<const bddc::Subdomain> subdomains,
                     Remainder::Sketch sketch)
    : places(subdomains.size()), near(subdomains.size()), constant(std::move(sketch.constant)),
      by_rate(std::move(sketch.by_rate))
{
  interface.assemble(sketch.is_near);
  for (std::size_t s = 0; s < subdomains.size(); ++s) {
    places[s].assign(subdomains[s].dofs.size(), -1);
    for (std::size_t dof = 0; dof < places[s].size(); ++dof)
      if (sketch.is_near[s][dof] > 0) {
        places[s][dof] = static_cast<int>(near[s].dofs.size());
        near[s].dofs.push_back(subdomains[s].dofs[dof]);
      }
  }
  system.emplace(interface.comm(), near);
}

void NearField::add_near_entries(std::size_t subdomain, const linalg::SymmetricMatrix &matrix,
                                 std::vector<linalg::Triplet> &entries) const
{
  // A shift of the diagonal settles the gradients in air, which N does not see.
  double shift = 0;
  for (int dof = 0; dof < matrix.size(); ++dof)
    shift += 1e-10 * matrix.values[matrix.pattern->starts[dof]] / matrix.size();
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
  linalg::Split<std::vector<linalg::Triplet>> whole;
  whole.set_parts(bddc::are_complex(comm, subdomains) ? 2 : 1);
  for (int part = 0; part < whole.n_parts(); ++part) {
    std::vector<std::vector<linalg::Triplet>> own(subdomains.size());
    for (std::size_t s = 0; s < subdomains.size(); ++s) {
      const auto add_sketch = [&](std::span<const linalg::Triplet> entries, double factor) {
        for (const auto &[row, column, value] : entries.first(factor != 0 ? entries.size() : 0))
          own[s].push_back({places[s][row], places[s][column], factor * value});
      };
      add_sketch(constant[s], part == 0 ? 1 : 0);
      add_sketch(by_rate[s], part == 0 ? rate.real() : rate.imag());
      if (part < subdomains[s].parts().n_parts())
        add_near_entries(s, *subdomains[s].parts()[part], own[s]);
    }
    whole[part] = system->entries(own);
  }
  bool fails = false;
  parallel::collectively(
      comm, [&] { fails = parallel::rank(comm) == 0 && !factors.factor(whole, system->size()); });
  is_usable = !parallel::any(comm, fails);
}

void NearField::add_product(linalg::Complex rate, const bddc::ComplexVectors &x,
                            bddc::ComplexVectors &product) const
{
  const auto product_with = [&](const Remainder::Sketch::Entries &entries) {
    return x.map([&](const bddc::SubdomainVectors &part) {
      bddc::SubdomainVectors sums = linalg::zeros_like(part);
      for (std::size_t s = 0; s < entries.size(); ++s)
        for (const auto &[row, column, value] : entries[s])
          sums[s][row] += value * part[s][column];
      return sums;
    });
  };
  linalg::add(product, 1, product_with(constant));
  linalg::add(product, rate, product_with(by_rate));
}

void NearField::subtract_remainder(std::span<const bddc::Subdomain> subdomains,
                                   const Remainder &remainder, bddc::ComplexVectors &residual)
{
  if (system->size() > 0 && !std::exchange(is_current, true))
    factor(subdomains, remainder.rate);
  if (!is_usable)
    return;
  const auto for_each_near = [&](const auto &visit) {
    for (std::size_t s = 0; s < places.size(); ++s)
      for (std::size_t dof = 0; dof < places[s].size(); ++dof)
        if (places[s][dof] >= 0)
          visit(s, dof, places[s][dof]);
  };

  linalg::Split<std::vector<double>> whole = residual.map([&](const bddc::SubdomainVectors &part) {
    bddc::SubdomainVectors own(places.size());
    for_each_near([&](std::size_t s, std::size_t dof, int) { own[s].push_back(part[s][dof]); });
    return system->gather(own);
  });
  parallel::collectively(system->comm(), [&] {
    if (!whole.real().empty())
      factors.solve(whole);
  });
  bddc::ComplexVectors opposite = linalg::zeros_like(residual);
  for (int part = 0; part < residual.n_parts(); ++part) {
    const bddc::SubdomainVectors own = system->scatter(whole[part]);
    for_each_near([&](std::size_t s, std::size_t dof, int place) {
      opposite[part][s][dof] = -own[s][place];
    });
    if (remainder.add_sketched_product)
      remainder.add_sketched_product(opposite[part], residual[part]);
  }
  if (!remainder.add_sketched_product)
    add_product(remainder.rate, opposite, residual);
}

} // namespace curlew::solvers
