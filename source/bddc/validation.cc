#include "validation.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <string>

namespace curlew::bddc {
namespace {

void require(bool condition, const char *complaint)
{
  if (!condition)
    throw InputError(complaint);
}

bool is_lower_triangle(const linalg::SymmetricMatrix &matrix, int size)
{
  if (matrix.size() != size || !matrix.pattern ||
      matrix.values.size() != matrix.pattern->entries.size())
    return false;
  for (int j = 0; j < size; ++j) {
    const std::span<const int> rows = (*matrix.pattern)[j];
    if (rows.empty() || rows.front() != j || rows.back() >= size)
      return false;
  }
  return true;
}

void check(const Subdomain &subdomain, const Options &options)
{
  const int n = static_cast<int>(subdomain.dofs.size());
  require(subdomain.id >= 0, "its id is negative");
  require(std::ranges::all_of(subdomain.dofs, [](GlobalIndex dof) { return dof >= 0; }),
          "a global number is negative");
  require(is_lower_triangle(subdomain.matrix, n),
          "its matrix is not a lower triangle with a column for each unknown");
  require(!needs_mass(options) || is_lower_triangle(subdomain.mass, n),
          "the perturbation needs its mass matrix. Give it, or turn the perturbation off");
  for (const Edge &edge : subdomain.edges)
    require(edge.first_dof >= 0 && edge.n_dofs >= 1 && edge.first_dof + edge.n_dofs <= n &&
                edge.length > 0,
            "an edge has no length, or unknowns that the subdomain lacks");
  for (const GradientEntry &entry : subdomain.gradient)
    require(entry.dof >= 0 && entry.dof < n, "the gradient has a row that the subdomain lacks");
  require(subdomain.cell_dofs.size() == std::ssize(subdomain.cells) &&
              std::ranges::all_of(subdomain.cell_dofs.entries, [n](int dof) { return dof < n; }),
          "cell_dofs must list local unknowns for each cell");
}

} // namespace

void validate(MPI_Comm comm, std::span<const Subdomain> subdomains, const Options &options)
{
  parallel::collectively(comm, [&] {
    require(options.levels.value_or(2) >= 2, "BDDC needs at least 2 levels.");
    require(options.coarse_ranks >= 0 && options.coarse_ranks < parallel::size(comm),
            "the coarse ranks must be fewer than all ranks.");
    require(options.alpha_threshold >= 1 && options.beta_threshold >= 1 &&
                options.adaptive_threshold.value_or(1) >= 1,
            "BDDC's thresholds must be at least 1.");
    for (const Subdomain &subdomain : subdomains)
      try {
        check(subdomain, options);
      } catch (const InputError &error) {
        throw InputError("subdomain " + std::to_string(subdomain.id) + ": " + error.what() + ".");
      }
  });
}

void validate(MPI_Comm comm, std::span<const Subdomain> subdomains, const SubdomainVectors &vectors)
{
  const bool fits = std::ranges::equal(subdomains, vectors, [](const auto &part, const auto &x) {
    return part.dofs.size() == x.size();
  });
  require(!parallel::any(comm, !fits),
          "a vector needs an entry for each unknown of each subdomain.");
}

} // namespace curlew::bddc
