#include "level.h"
#include "validation.h"

#include <curlew/linalg/conjugate_gradients.h>
#include <curlew/linalg/iterative_refinement.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::bddc {
namespace {

/// Conjugate gradients, but not below the residual at which the recurrence loses all meaning.
template <typename V>
linalg::Convergence iterate(const linalg::System<V> &system, linalg::Split<V> load,
                            linalg::Split<V> &solution, double reference_norm,
                            linalg::Stopping stopping)
{
  if (!stopping.energy_norm)
    stopping.tolerance =
        std::max(stopping.tolerance, 1e-15 * linalg::norm(load, system.dot) / reference_norm);
  return linalg::conjugate_gradients(system, std::move(load), solution, reference_norm, stopping);
}

/// Lets a function of complex vectors yield a real one.
template <typename Function>
auto into_real(SubdomainVectors &result, const Function &function)
{
  ComplexVectors whole;
  const auto outcome = function(whole);
  result = std::move(whole.real());
  return outcome;
}

} // namespace

void Operator::multiply(const ComplexVectors &x, ComplexVectors &product) const
{
  product = linalg::zeros_like(x);
  if (add_imaginary_product && x.is_complex()) {
    add_imaginary_product(x.real(), product.imaginary());
    add_imaginary_product(x.imaginary(), product.real());
    linalg::scale(product.real(), -1);
  }
  for (int part = 0; part < x.n_parts(); ++part)
    add_product(x[part], product[part]);
}

Operator sum_of(std::span<const Subdomain> subdomains)
{
  const auto product_with = [subdomains](linalg::SymmetricMatrix Subdomain::*part) {
    return [=](const SubdomainVectors &x, SubdomainVectors &product) {
      for (std::size_t s = 0; s < subdomains.size(); ++s)
        (subdomains[s].*part).add_product(1, x[s], product[s]);
    };
  };
  return {.add_product = product_with(&Subdomain::matrix),
          .add_imaginary_product = product_with(&Subdomain::imaginary)};
}

struct Solver::Implementation {
  Implementation(MPI_Comm parent, std::span<const Subdomain> parts, const Options &options)
      : comm(parent, true), subdomains(parts), level(comm.get(), subdomains, options)
  {
  }

  const Interface &interface() const { return level.schur_complement().interface(); }

  void update(std::span<const int> changed, Constraints constraints)
  {
    const auto is_place = [&](int s) { return s >= 0 && s < std::ssize(subdomains); };
    if (parallel::any(comm.get(), !std::ranges::all_of(changed, is_place)))
      throw InputError("update() takes places among this rank's subdomains, and not their ids.");
    is_set_up = false;
    level.update(changed, constraints);
    is_set_up = true;
  }

  void require_ready_for(const ComplexVectors &vectors) const
  {
    if (!is_set_up)
      throw BreakdownError("the last update() broke down. Mend the matrices, and update again.");
    validate(comm.get(), subdomains, vectors);
  }

  double norm(const ComplexVectors &additive) const
  {
    return linalg::norm(additive, [&](SubdomainVectors assembled, const SubdomainVectors &) {
      interface().assemble(assembled);
      return interface().dot(assembled, assembled);
    });
  }

  /// Turns an additive load into the assembled solution.
  using Iteration = std::function<linalg::Convergence(ComplexVectors &x, double reference_norm,
                                                      const linalg::Stopping &stopping)>;

  /// An Iteration for the subdomains' own matrix, whose interior unknowns are eliminated exactly.
  linalg::Convergence iterate_on_interface(ComplexVectors &x, double reference_norm,
                                           const linalg::Stopping &stopping)
  {
    const SchurComplement &schur = level.schur_complement();
    linalg::Split<InterfaceVector> load, values;
    schur.condense(x, load);
    const auto result = iterate(level.system(), std::move(load), values, reference_norm, stopping);
    schur.recover(values, x);
    return result;
  }

  /// An Iteration for any other. Residuals are concentrated, so that one dot product serves all.
  linalg::Convergence iterate_on_all_unknowns(const Operator &matrix, ComplexVectors &x,
                                              double reference_norm,
                                              const linalg::Stopping &stopping)
  {
    const auto multiply = [&](const ComplexVectors &direction, ComplexVectors &product) {
      matrix.multiply(direction, product);
      interface().concentrate(product);
    };
    const auto precondition = [&](const ComplexVectors &residual, ComplexVectors &correction) {
      correction = residual;
      level.apply(correction);
      for (int part = 0; matrix.add_correction && part < residual.n_parts(); ++part)
        matrix.add_correction(residual[part], correction[part]);
    };
    const auto dot = [&](const auto &a, const auto &b) { return linalg::dot(comm.get(), a, b); };
    ComplexVectors load = std::exchange(x, {});
    interface().concentrate(load);
    return iterate<SubdomainVectors>(
        {.multiply = multiply, .precondition = precondition, .dot = dot, .semidefinite = true},
        std::move(load), x, reference_norm, stopping);
  }

  /// Runs the iteration. If round-off has parted its recurrence from the true residual, it solves
  /// again for the rest.
  linalg::Convergence solve(const Operator &matrix, const Iteration &iteration,
                            const ComplexVectors &load, ComplexVectors &solution,
                            const linalg::Stopping &stopping) const
  {
    require_ready_for(load);
    const double load_norm = norm(load);
    if (load_norm == 0) {
      solution = linalg::zeros_like(load);
      return {};
    }
    if (stopping.energy_norm) {
      solution = load;
      return iteration(solution, load_norm, stopping);
    }
    const auto solve = [&](ComplexVectors &x, const linalg::Stopping &until) {
      return iteration(x, load_norm, until);
    };
    const auto residual = [&](const ComplexVectors &x, ComplexVectors &rest) {
      matrix.multiply(x, rest);
      linalg::scale_and_add(rest, -1, load);
      return norm(rest) / load_norm;
    };
    return linalg::iterative_refinement<SubdomainVectors>({.solve = solve, .residual = residual},
                                                          load, solution, stopping);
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
  implementation->update(changed, Constraints::renew);
}

void Solver::update_factors(std::span<const int> changed)
{
  implementation->update(changed, Constraints::keep);
}

linalg::Convergence Solver::solve(const ComplexVectors &load, ComplexVectors &solution,
                                  const linalg::Stopping &stopping)
{
  Implementation &self = *implementation;
  return self.solve(sum_of(self.subdomains),
                    std::bind_front(&Implementation::iterate_on_interface, &self), load, solution,
                    stopping);
}

linalg::Convergence Solver::solve(const Operator &matrix, const ComplexVectors &load,
                                  ComplexVectors &solution, const linalg::Stopping &stopping)
{
  Implementation &self = *implementation;
  if (parallel::any(self.comm.get(), !matrix.add_product))
    throw InputError("an Operator needs its function add_product.");
  return self.solve(
      matrix, std::bind_front(&Implementation::iterate_on_all_unknowns, &self, std::cref(matrix)),
      load, solution, stopping);
}

void Solver::precondition(const ComplexVectors &residual, ComplexVectors &correction)
{
  implementation->require_ready_for(residual);
  correction = residual;
  for (SubdomainVectors &part : correction)
    implementation->interface().split(part);
  implementation->level.apply(correction);
}

linalg::Convergence Solver::solve(const SubdomainVectors &load, SubdomainVectors &solution,
                                  const linalg::Stopping &stopping)
{
  return into_real(solution, [&](ComplexVectors &x) { return solve(load, x, stopping); });
}

linalg::Convergence Solver::solve(const Operator &matrix, const SubdomainVectors &load,
                                  SubdomainVectors &solution, const linalg::Stopping &stopping)
{
  return into_real(solution, [&](ComplexVectors &x) { return solve(matrix, load, x, stopping); });
}

void Solver::precondition(const SubdomainVectors &residual, SubdomainVectors &correction)
{
  ComplexVectors result;
  precondition(residual, result);
  correction = std::move(result.real());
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
