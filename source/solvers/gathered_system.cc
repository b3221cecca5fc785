#include <curlew/bddc/interface.h>
#include <curlew/linalg/sparse_columns.h>
#include <curlew/parallel/errors.h>
#include <curlew/parallel/messages.h>
#include <curlew/solvers/gathered_system.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace curlew::solvers {
namespace {

/// Every rank's values on the first, by rank, and nothing on the others.
template <typename T>
std::vector<std::vector<T>> to_first_rank(MPI_Comm comm, const std::vector<T> &values)
{
  parallel::Mail mail;
  mail[0].write(values);
  std::vector<std::vector<T>> by_rank;
  for (auto &delivery : parallel::deliver(comm, std::move(mail)))
    by_rank.push_back(std::exchange(delivery.second, {}).template read_vector<T>());
  return by_rank;
}

/// The inverse of to_first_rank().
template <typename T>
std::vector<T> from_first_rank(MPI_Comm comm, const std::vector<std::vector<T>> &by_rank)
{
  parallel::Mail mail;
  for (int rank = 0; rank < std::ssize(by_rank); ++rank)
    mail[rank].write(by_rank[rank]);
  return parallel::deliver(comm, std::move(mail)).at(0).template read_vector<T>();
}

template <typename T>
std::vector<T> end_to_end(const std::vector<std::vector<T>> &lists)
{
  std::vector<T> all;
  for (const std::vector<T> &list : lists)
    all.insert(all.end(), list.begin(), list.end());
  return all;
}

/// Each unknown has a diagonal entry, so the entries bound the unknowns too.
void require_int_indices(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains)
{
  GlobalIndex entries = 0;
  for (const bddc::Subdomain &subdomain : subdomains)
    entries += std::ssize(subdomain.matrix.values);
  if (parallel::sum(comm, entries) > std::numeric_limits<int>::max())
    throw InputError("The matrix has over 2^31 entries, too many to factor on one rank.\nUse "
                     "Solver/Method = bddc.");
}

} // namespace

GatheredSystem::GatheredSystem(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains)
    : communicator(comm), parts(subdomains)
{
  require_int_indices(comm, subdomains);
  std::vector<GlobalIndex> own_ids;
  for (const bddc::Subdomain &subdomain : subdomains)
    own_ids.insert(own_ids.end(), subdomain.dofs.begin(), subdomain.dofs.end());
  const auto ids_by_rank = to_first_rank(comm, own_ids);

  std::vector<GlobalIndex> sorted = end_to_end(ids_by_rank);
  std::ranges::sort(sorted);
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  for (const std::vector<GlobalIndex> &ids : ids_by_rank)
    std::ranges::transform(
        ids, std::back_inserter(numbers_by_rank.emplace_back()),
        [&](GlobalIndex id) { return std::ranges::lower_bound(sorted, id) - sorted.begin(); });
  numbers = from_first_rank(comm, numbers_by_rank);
  n_unknowns = parallel::sum(comm, static_cast<int>(sorted.size()));
}

linalg::Split<linalg::SymmetricMatrix> GatheredSystem::matrix() const
{
  linalg::Split<linalg::SymmetricMatrix> whole;
  whole.set_parts(bddc::are_complex(comm(), parts) ? 2 : 1);
  for (int p = 0; p < whole.n_parts(); ++p) {
    std::vector<linalg::Triplet> entries;
    const int *number = numbers.data();
    for (const bddc::Subdomain &subdomain : parts) {
      const bool has_part = p < subdomain.parts().n_parts(); // or else adds to the pattern alone
      for (const linalg::Triplet &entry : linalg::triplets(*subdomain.parts()[has_part ? p : 0])) {
        const auto [column, row] = std::minmax(number[entry.row], number[entry.column]);
        entries.push_back({row, column, has_part ? entry.value : 0});
      }
      number += subdomain.dofs.size();
    }
    entries = end_to_end(to_first_rank(comm(), entries));
    whole[p] = linalg::sum_triplets(std::move(entries), parallel::rank(comm()) == 0 ? size() : 0);
  }
  return whole;
}

std::vector<linalg::Triplet>
GatheredSystem::renumbered(std::span<const std::vector<linalg::Triplet>> own) const
{
  std::vector<linalg::Triplet> all;
  const int *number = numbers.data();
  for (std::size_t s = 0; s < parts.size(); number += parts[s++].dofs.size())
    std::ranges::transform(own[s], std::back_inserter(all), [&](const linalg::Triplet &entry) {
      return linalg::Triplet{number[entry.row], number[entry.column], entry.value};
    });
  return all;
}

std::vector<double> GatheredSystem::gather(const bddc::SubdomainVectors &additive) const
{
  const auto by_rank = to_first_rank(comm(), end_to_end(additive));
  std::vector<double> whole(by_rank.empty() ? 0 : size());
  for (std::size_t rank = 0; rank < by_rank.size(); ++rank)
    for (std::size_t k = 0; k < by_rank[rank].size(); ++k)
      whole[numbers_by_rank[rank][k]] += by_rank[rank][k];
  return whole;
}

bddc::SubdomainVectors GatheredSystem::scatter(std::span<const double> whole) const
{
  std::vector<std::vector<double>> by_rank;
  for (const std::vector<int> &wanted : numbers_by_rank)
    std::ranges::transform(wanted, std::back_inserter(by_rank.emplace_back()),
                           [&](int number) { return whole[number]; });
  const std::vector<double> values = from_first_rank(comm(), by_rank);

  bddc::SubdomainVectors vectors;
  auto next = values.begin();
  for (const bddc::Subdomain &subdomain : parts) {
    vectors.emplace_back(next, next + std::ssize(subdomain.dofs));
    next += std::ssize(subdomain.dofs);
  }
  return vectors;
}

} // namespace curlew::solvers
