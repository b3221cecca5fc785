#include "direct_solver.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::problems {
namespace {

/// KLU2 has no dense kernels. Beyond this many unknowns it takes seconds, and soon hours.
constexpr GlobalIndex largest_for_klu = 3000;

std::string choose_library(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains)
{
  const std::vector<std::string> installed = amesos_solvers();
  const auto has = [&](const char *name) { return std::ranges::count(installed, name) > 0; };
  for (const char *distributed : {"mumps", "superludist"})
    if (has(distributed))
      return distributed;
  const bool small = distribute_unknowns(comm, subdomains).size() <= largest_for_klu;
  return small && has("klu2") ? "klu2" : "cholmod";
}

class LocalAmesosFactor : public linalg::SparseFactor {
public:
  explicit LocalAmesosFactor(const std::string &library) : amesos(library) {}

  bool factor(const linalg::SymmetricMatrix &matrix) override
  {
    size = matrix.size();
    return amesos.factor(MPI_COMM_SELF, both_triangles(matrix));
  }

  void solve(std::span<double> columns) override
  {
    for (std::size_t first = 0; first < columns.size(); first += size)
      amesos.solve(columns.subspan(first, size));
  }

private:
  AmesosFactor amesos;
  std::size_t size = 0;
};

} // namespace

linalg::SparseFactorMaker sparse_factor_maker(const std::string &library)
{
  if (library == "cholmod")
    return linalg::make_cholmod_factor;
  return [library] { return std::make_unique<LocalAmesosFactor>(library); };
}

DirectSolver::DirectSolver(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains,
                           const std::optional<std::string> &library)
    : parts(subdomains), name(library ? *library : choose_library(comm, subdomains)),
      unknowns(distribute_unknowns(comm, subdomains,
                                   name == "cholmod" ? Distribution::Owners::first_rank
                                                     : Distribution::Owners::all_ranks))
{
  if (name == "cholmod")
    cholmod = linalg::make_cholmod_factor();
  else
    amesos = std::make_unique<AmesosFactor>(name);
  factor();
}

void DirectSolver::factor()
{
  Rows rows = global_matrix(unknowns, parts);
  parallel::collectively(unknowns.comm(), [&] {
    const bool factored = amesos ? amesos->factor(unknowns.comm(), rows)
                                 : rows.size() == 0 ||
                                       cholmod->factor(lower_triangle(std::exchange(rows, {})));
    if (!factored)
      throw BreakdownError(
          "The factorisation of the whole matrix broke down: in double precision it is not positive "
          "definite.\nThis happens where alpha / (beta h^2) nears 1e15, for the cell width h. "
          "Raise beta there.");
  });
}

void DirectSolver::apply_inverse(std::span<double> owned)
{
  if (amesos)
    amesos->solve(owned);
  else if (!owned.empty())
    cholmod->solve(owned);
}

linalg::Convergence DirectSolver::solve(const bddc::SubdomainVectors &load,
                                        bddc::SubdomainVectors &solution,
                                        const linalg::Stopping &stopping)
{
  using linalg::Outcome;
  std::vector<double> residual = global_vector(unknowns, load), owned(residual.size());
  const double load_norm = global_norm(unknowns.comm(), residual);
  solution = subdomain_vectors(unknowns, parts, owned);
  if (load_norm == 0)
    return {};

  linalg::Convergence result{.outcome = Outcome::max_iterations, .relative_residual = 1};
  while (result.outcome == Outcome::max_iterations && result.iterations < stopping.max_iterations) {
    apply_inverse(residual);
    std::ranges::transform(owned, residual, owned.begin(), std::plus<>());
    solution = subdomain_vectors(unknowns, parts, owned);
    residual = global_residual(unknowns, parts, load, solution);

    const double before = result.relative_residual;
    result.relative_residual = global_norm(unknowns.comm(), residual) / load_norm;
    ++result.iterations;
    if (stopping.monitor)
      stopping.monitor(result.iterations, result.relative_residual);
    if (!std::isfinite(result.relative_residual))
      result.outcome = Outcome::breakdown;
    else if (result.relative_residual <= stopping.tolerance)
      result.outcome = Outcome::converged;
    else if (result.relative_residual > before / 2)
      result.outcome = Outcome::stagnated;
  }
  return result;
}

} // namespace curlew::problems
