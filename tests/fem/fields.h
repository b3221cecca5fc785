#pragma once

#include <curlew/fem/space.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <cmath>
#include <iterator>

/// Fields and sets of cells for the tests of spaces.
namespace curlew::testing {

/// The same on all ranks, and without a pattern.
inline double noise(GlobalIndex id)
{
  return std::sin(1e3 * std::sin(static_cast<double>(id + 1)));
}

/// With zeros for the fixed unknowns.
inline fem::Field random_field(const fem::Space &space)
{
  fem::Field field = space.zero_field();
  for (int s = 0; s < space.n_subdomains(); ++s)
    std::ranges::transform(space.dofs(s), field.free[s].begin(), noise);
  return field;
}

/// About this fraction of the cells, in many pieces, of which some touch only by a vertex or an
/// edge.
inline std::vector<bool> random_cells(const mesh::Mesh &mesh, double fraction)
{
  std::vector<bool> chosen;
  for (const GlobalIndex id : mesh.cell_ids)
    chosen.push_back(std::abs(std::fmod(100 * noise(id), 1)) < fraction);
  return chosen;
}

inline std::vector<double> coefficients_of(const fem::Space &space, const fem::Field &field,
                                           int cell)
{
  std::vector<double> coefficients(space.element(cell).size());
  space.gather(field, cell, coefficients);
  return coefficients;
}

/// The lists of all ranks, end to end, on every rank.
template <typename T>
std::vector<T> from_all_ranks(const std::vector<T> &own)
{
  parallel::Mail mail;
  mail[0].write(own);
  std::vector<T> all;
  for (auto &delivery : parallel::deliver(MPI_COMM_WORLD, std::move(mail)))
    std::ranges::copy(delivery.second.read_vector<T>(), std::back_inserter(all));
  parallel::broadcast(MPI_COMM_WORLD, all);
  return all;
}

} // namespace curlew::testing
