#include "objects/change_of_basis.h"
#include "validation.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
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
  if (matrix.size() != size ||
      matrix.values.size() != (matrix.pattern ? matrix.pattern->entries.size() : 0))
    return false;
  for (int j = 0; j < size; ++j) {
    const std::span<const int> rows = (*matrix.pattern)[j];
    if (rows.empty() || rows.front() != j || rows.back() >= size)
      return false;
  }
  return true;
}

void check_imaginary_part(const Subdomain &subdomain)
{
  const auto &[pattern, values] = subdomain.imaginary;
  require(subdomain.matrix.pattern && *pattern == *subdomain.matrix.pattern &&
              values.size() == pattern->entries.size(),
          "its imaginary part has another pattern than its matrix");
  for (int j = 0; j < pattern->size(); ++j)
    require(!(subdomain.imaginary.diagonal(j) < 0),
            "its imaginary part has a negative diagonal entry. Solve the conjugate system");
}

void check_nodal(const Subdomain &subdomain, Unknowns unknowns)
{
  require(unknowns == Unknowns::joint || (subdomain.edges.empty() && subdomain.gradient.empty()),
          "it has `edges`, but the problem is nodal, since `constant` is given");
  require(subdomain.constant.size() == subdomain.dofs.size() &&
              std::ranges::all_of(subdomain.constant, [](double c) { return std::isfinite(c); }),
          "in a nodal problem, `constant` needs a finite entry for each unknown");
}

void check_roles(const Subdomain &subdomain)
{
  require(subdomain.roles.size() == subdomain.dofs.size(),
          "in a joint space, `roles` needs an entry for each unknown");
  require(
      std::ranges::all_of(subdomain.roles, [](const Role &role) { return role.component >= 0; }),
      "a component is negative");
  for (const Edge &edge : subdomain.edges)
    for (const Role &role : std::span(subdomain.roles).subspan(edge.first_dof, edge.n_dofs))
      require(role.kind == Role::Kind::edge, "an unknown of an edge has another role");
}

/// Edge elements of higher order can have unknowns but no free edge, if the mesh is one cell thick.
bool may_lack_edges(const Subdomain &subdomain)
{
  constexpr int fewest_edges = 6;
  if (subdomain.dofs.empty())
    return true;
  for (int cell = 0; cell < subdomain.cell_dofs.size(); ++cell)
    if (std::ranges::count_if(subdomain.cell_dofs[cell], [](int dof) { return dof < 0; }) <
        fewest_edges)
      return false;
  return !subdomain.cells.empty();
}

/// Requires a description of the unknowns that are not nodal. A single subdomain is factored whole,
/// and needs no description.
void require_edges(MPI_Comm comm, std::span<const Subdomain> subdomains)
{
  const auto has_edges = [](const Subdomain &subdomain) { return !subdomain.edges.empty(); };
  if (parallel::any(comm, std::ranges::any_of(subdomains, has_edges)) ||
      parallel::sum<GlobalIndex>(comm, std::ssize(subdomains)) <= 1)
    return;
  require(!parallel::any(comm, !std::ranges::all_of(subdomains, may_lack_edges)),
          "the subdomains do not say what their unknowns are, so BDDC has no coarse space. Give "
          "`edges` for edge elements, or `constant` for nodal ones.");
}

void check(const Subdomain &subdomain, Unknowns unknowns, const Options &options)
{
  const int n = static_cast<int>(subdomain.dofs.size());
  require(subdomain.id >= 0, "its id is negative");
  require(std::ranges::all_of(subdomain.dofs, [](GlobalIndex dof) { return dof >= 0; }),
          "a global number is negative");
  require(is_lower_triangle(subdomain.matrix, n),
          "its matrix is not a lower triangle with a column for each unknown");
  if (subdomain.is_complex())
    check_imaginary_part(subdomain);
  if (unknowns != Unknowns::edges)
    check_nodal(subdomain, unknowns);
  const bool has_no_mass_term = unknowns == Unknowns::nodes && subdomain.mass.size() == 0;
  require(!needs_mass(options) || has_no_mass_term || is_lower_triangle(subdomain.mass, n),
          "the perturbation needs its mass matrix. Give it, or turn the perturbation off");
  for (const Edge &edge : subdomain.edges)
    require(edge.first_dof >= 0 && edge.n_dofs >= 1 && edge.first_dof + edge.n_dofs <= n &&
                edge.length > 0,
            "an edge has no length, or unknowns that the subdomain lacks");
  if (unknowns == Unknowns::joint)
    check_roles(subdomain);
  for (const GradientEntry &entry : subdomain.gradient)
    require(entry.dof >= 0 && entry.dof < n, "the gradient has a row that the subdomain lacks");
  require(subdomain.cell_dofs.size() == std::ssize(subdomain.cells) &&
              std::ranges::all_of(subdomain.cell_dofs.entries, [n](int dof) { return dof < n; }),
          "cell_dofs must list local unknowns for each cell");
}

} // namespace

void validate(MPI_Comm comm, std::span<const Subdomain> subdomains, const Options &options)
{
  const Unknowns unknowns = unknowns_of(comm, subdomains);
  parallel::collectively(comm, [&] {
    require(options.levels.value_or(2) >= 2, "BDDC needs at least 2 levels.");
    require(options.coarse_ranks >= 0 && options.coarse_ranks < parallel::size(comm),
            "the coarse ranks must be fewer than all ranks.");
    require(options.alpha_threshold >= 1 && options.beta_threshold >= 1 &&
                options.adaptive_threshold.value_or(1) >= 1,
            "BDDC's thresholds must be at least 1.");
    for (const Subdomain &subdomain : subdomains)
      try {
        check(subdomain, unknowns, options);
      } catch (const InputError &error) {
        throw InputError("subdomain " + std::to_string(subdomain.id) + ": " + error.what() + ".");
      }
  });
  if (unknowns == Unknowns::edges)
    require_edges(comm, subdomains);
}

void validate(MPI_Comm comm, std::span<const Subdomain> subdomains, const ComplexVectors &vectors)
{
  const bool fits = std::ranges::all_of(vectors, [&](const SubdomainVectors &part) {
    return std::ranges::equal(subdomains, part, [](const auto &subdomain, const auto &x) {
      return subdomain.dofs.size() == x.size();
    });
  });
  require(!parallel::any(comm, !fits),
          "a vector needs an entry for each unknown of each subdomain.");
  const bool needs_two_parts = parallel::any(
      comm, vectors.is_complex() || std::ranges::any_of(subdomains, &Subdomain::is_complex));
  require(!needs_two_parts || !parallel::any(comm, !vectors.is_complex()),
          "a complex problem needs vectors with an imaginary part, on all ranks.");
}

} // namespace curlew::bddc
