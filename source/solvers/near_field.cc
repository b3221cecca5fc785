#include "near_field.h"

#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

namespace curlew::solvers {

NearField::NearField(const bddc::Interface &interface, std::span<const bddc::Subdomain> subdomains,
                     Remainder::Sketch sketch)
    : places(subdomains.size()), near(subdomains.size()), of_remainder(std::move(sketch.entries))
{
  interface.assemble(sketch.is_near);
  for (std::size_t s = 0; s < subdomains.size(); ++s) {
    places[s].assign(subdomains[s].dofs.size(), -1);
    for (std::size_t dof = 0; dof < places[s].size(); ++dof)
      if (sketch.is_near[s][dof] > 0) {
        places[s][dof] = static_cast<int>(near[s].dofs.size());
        near[s].dofs.push_back(subdomains[s].dofs[dof]);
      }
    for (linalg::Triplet &entry : of_remainder[s])
      entry = {places[s][entry.row], places[s][entry.column], entry.value};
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

void NearField::factor(std::span<const bddc::Subdomain> subdomains)
{
  MPI_Comm comm = system->comm();
  linalg::Split<std::vector<linalg::Triplet>> whole;
  whole.set_parts(bddc::are_complex(comm, subdomains) ? 2 : 1);
  for (int part = 0; part < whole.n_parts(); ++part) {
    std::vector<std::vector<linalg::Triplet>> own(subdomains.size());
    if (part == 0)
      own = of_remainder;
    for (std::size_t s = 0; s < subdomains.size(); ++s)
      if (part < subdomains[s].parts().n_parts())
        add_near_entries(s, *subdomains[s].parts()[part], own[s]);
    whole[part] = system->entries(own);
  }
  bool fails = false;
  parallel::collectively(
      comm, [&] { fails = parallel::rank(comm) == 0 && !factors.factor(whole, system->size()); });
  is_usable = !parallel::any(comm, fails);
}

void NearField::subtract_remainder(std::span<const bddc::Subdomain> subdomains,
                                   const Remainder &remainder, bddc::ComplexVectors &residual)
{
  if (system->size() > 0 && !std::exchange(is_current, true))
    factor(subdomains);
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
  for (int part = 0; part < residual.n_parts(); ++part) {
    const bddc::SubdomainVectors own = system->scatter(whole[part]);
    bddc::SubdomainVectors opposite = linalg::zeros_like(residual[part]);
    for_each_near(
        [&](std::size_t s, std::size_t dof, int place) { opposite[s][dof] = -own[s][place]; });
    remainder.add_main_product(opposite, residual[part]);
  }
}

} // namespace curlew::solvers
