#include "level.h"
#include "validation.h"

#include <curlew/linalg/conjugate_gradients.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::bddc {

using linalg::Outcome;

struct Solver::Implementation {
  Implementation(MPI_Comm parent, std::span<const Subdomain> parts, const Options &options)
      : comm(parent, true), subdomains(parts), level(comm.get(), subdomains, options)
  {
  }

  const Interface &interface() const { return level.schur_complement().interface(); }

  void require_ready_for(const SubdomainVectors &vectors) const
  {
    if (!is_set_up)
      throw BreakdownError("the last update() broke down. Mend the matrices, and update again.");
    validate(comm.get(), subdomains, vectors);
  }

  double norm(SubdomainVectors additive) const
  {
    interface().assemble(additive);
    return std::sqrt(interface().dot(additive, additive));
  }

  SubdomainVectors residual(SubdomainVectors load, const SubdomainVectors &solution) const
  {
    for (std::size_t s = 0; s < subdomains.size(); ++s)
      subdomains[s].matrix.add_product(-1, solution[s], load[s]);
    return load;
  }

  /// Turns an additive load into the assembled solution, by iterating on the interface.
  linalg::Convergence iterate(SubdomainVectors &x, double reference_norm, linalg::Stopping stopping)
  {
    const SchurComplement &schur = level.schur_complement();
    const linalg::System system = level.system();
    InterfaceVector load, values;
    schur.condense(x, load);
    if (!stopping.energy_norm) // below this, the recurrence says nothing of the true residual
      stopping.tolerance =
          std::max(stopping.tolerance, 1e-15 * std::sqrt(system.dot(load, load)) / reference_norm);
    const auto result =
        linalg::conjugate_gradients(system, std::move(load), values, reference_norm, stopping);
    schur.recover(values, x);
    return result;
  }

  parallel::Communicator comm;
  std::span<const Subdomain> subdomains;
  Level level;
  bool is_set_up = true; ///< not after an update that threw
};

Solver::Solver(MPI_Comm comm, std::span<const Subdomain> subdomains, const Options &options)
{
  validate(comm, subdomains, options);
  implementation = std::make_unique<Implementation>(comm, subdomains, options);
}

Solver::Solver(Solver &&) noexcept = default;
Solver &Solver::operator=(Solver &&) noexcept = default;
Solver::~Solver() = default;

void Solver::update(std::span<const int> changed)
{
  const auto is_place = [&](int s) { return s >= 0 && s < std::ssize(implementation->subdomains); };
  if (parallel::any(implementation->comm.get(), !std::ranges::all_of(changed, is_place)))
    throw InputError("update() takes places among this rank's subdomains, and not their ids.");
  implementation->is_set_up = false;
  implementation->level.update(changed);
  implementation->is_set_up = true;
}

linalg::Convergence Solver::solve(const SubdomainVectors &load, SubdomainVectors &solution,
                                  const linalg::Stopping &stopping)
{
  Implementation &self = *implementation;
  self.require_ready_for(load);
  const double load_norm = self.norm(load);
  solution = load;
  if (load_norm == 0) {
    self.interface().assemble(solution);
    return {};
  }
  linalg::Convergence result = self.iterate(solution, load_norm, stopping);
  if (stopping.energy_norm)
    return result;

  // Where round-off has parted the recurrence from the true residual, solve again for the rest.
  for (double last = HUGE_VAL;; last = result.relative_residual) {
    SubdomainVectors rest = self.residual(load, solution);
    result.relative_residual = self.norm(rest) / load_norm;
    if (!std::isfinite(result.relative_residual))
      result.outcome = Outcome::breakdown;
    else if (result.relative_residual <= stopping.tolerance)
      result.outcome = Outcome::converged;
    else if (result.outcome == Outcome::converged && result.relative_residual > last / 2)
      result.outcome = Outcome::stagnated;
    if (result.outcome != Outcome::converged || result.relative_residual <= stopping.tolerance)
      return result;

    linalg::Stopping again{std::max(stopping.tolerance / 2, result.relative_residual / 100),
                           stopping.max_iterations - result.iterations,
                           {}};
    if (stopping.monitor)
      again.monitor = [&](int k, double value) { stopping.monitor(result.iterations + k, value); };
    const linalg::Convergence refinement = self.iterate(rest, load_norm, again);
    result.iterations += refinement.iterations;
    result.outcome = refinement.outcome;
    for (std::size_t s = 0; s < solution.size(); ++s)
      for (std::size_t k = 0; k < solution[s].size(); ++k)
        solution[s][k] += rest[s][k];
  }
}

void Solver::precondition(const SubdomainVectors &residual, SubdomainVectors &correction)
{
  implementation->require_ready_for(residual);
  correction = residual;
  implementation->interface().split(correction);
  implementation->level.apply(correction);
}

const Report &Solver::report() const
{
  return implementation->level.report();
}

Effort Solver::effort() const
{
  return implementation->level.effort();
}

} // namespace curlew::bddc
