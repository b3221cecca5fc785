// Two ways to solve with K + i M, both around one cycle of AMS for the real K + M: unconjugated
// conjugate gradients, and GMRES with the block preconditioner PRESB of Axelsson and others.

#include "hypre.h"

#include <curlew/linalg/conjugate_gradients.h>
#include <curlew/solvers/floor.h>

#include <cmath>

namespace curlew::benchmark {
namespace {

using Parts = linalg::Split<linalg::Vector>;

/// Returns K + M with Curlew's floor in the air. Without the floor, the auxiliary matrix of the
/// gradients would be mere round-off there.
Rows preconditioned_matrix(const Problem &problem)
{
  const solvers::Floor floor(problem.space.comm(), problem.subdomains, 0);
  std::vector<bddc::Subdomain> sums(floor.subdomains().begin(), floor.subdomains().end());
  for (bddc::Subdomain &subdomain : sums)
    if (subdomain.is_complex())
      linalg::add(subdomain.matrix.values, 1, subdomain.imaginary.values);
  return global_matrix(problem.unknowns, sums);
}

class ComplexAms : public Contender {
public:
  ComplexAms(const Problem &given, int cycle_type, ComplexMethod chosen)
      : problem(given), method(chosen), rows(problem.unknowns), zeros(rows.n_owned()),
        load(global_vector(rows, problem.load), zeros),
        stiffness(global_matrix(rows, problem.subdomains), rows, rows),
        mass(global_matrix(rows, problem.subdomains, &bddc::Subdomain::imaginary), rows, rows),
        sum(preconditioned_matrix(problem), rows, rows), input(zeros, rows), output(zeros, rows),
        transfers(problem), ams(transfers.make_cycle(cycle_type))
  {
  }

  void set_up() override { HYPRE_AMSSetup(ams.get(), sum, input, output); }
  int solve() override { return method == ComplexMethod::cocg ? by_cocg() : by_gmres(); }

  bddc::ComplexVectors solution() const override
  {
    return result.map(
        [&](const auto &part) { return subdomain_vectors(rows, problem.subdomains, part); });
  }

private:
  double dot(const linalg::Vector &a, const linalg::Vector &b) const
  {
    return parallel::sum(rows.comm(), std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0));
  }

  double real_dot(const Parts &a, const Parts &b) const
  {
    return dot(a[0], b[0]) + dot(a[1], b[1]);
  }

  linalg::Vector times(const hypre::Matrix &matrix, const linalg::Vector &x)
  {
    input.set(x);
    HYPRE_ParCSRMatrixMatvec(1, matrix, input, 0, output);
    return output.values();
  }

  Parts multiply(const Parts &x)
  {
    Parts y{times(stiffness, x.real()), times(stiffness, x.imaginary())};
    linalg::add(y.real(), -1, times(mass, x.imaginary()));
    linalg::add(y.imaginary(), 1, times(mass, x.real()));
    return y;
  }

  linalg::Vector cycle(const linalg::Vector &residual)
  {
    input.set(residual);
    HYPRE_ParVectorSetConstantValues(output, 0);
    HYPRE_AMSSolve(ams.get(), sum, input, output);
    return output.values();
  }

  int by_cocg()
  {
    const linalg::System<linalg::Vector> system{
        .multiply = [&](const Parts &x, Parts &y) { y = multiply(x); },
        .precondition =
            [&](const Parts &r, Parts &z) {
              z = {cycle(r[0]), cycle(r[1])};
            },
        .dot = std::bind_front(&ComplexAms::dot, this)};
    const solvers::LinearOptions &settings = problem.settings;
    return linalg::conjugate_gradients(system, load, result, std::sqrt(real_dot(load, load)),
                                       {settings.tolerance, settings.max_iterations})
        .iterations;
  }

  /// Solves with [K, -M; M, K + 2 M].
  Parts presb(Parts r)
  {
    linalg::add(r.real(), 1, r.imaginary());
    linalg::Vector x = cycle(r.real());
    linalg::add(r.imaginary(), -1, times(mass, x));
    linalg::Vector y = cycle(r.imaginary());
    linalg::add(x, -1, y);
    return {std::move(x), std::move(y)};
  }

  /// Runs GMRES on the real form of the system, preconditioned from the right and never restarted.
  int by_gmres()
  {
    std::vector<Parts> basis;
    std::vector<linalg::Vector> columns; // of the Hessenberg matrix, rotated into a triangle
    std::vector<linalg::Complex> rotations;
    Parts next = load;
    linalg::Vector right_side{std::sqrt(real_dot(load, load))};
    const double goal = problem.settings.tolerance * right_side[0];
    for (double length = right_side[0]; std::abs(right_side.back()) > goal &&
                                        std::ssize(basis) < problem.settings.max_iterations;) {
      linalg::add(basis.emplace_back(zeros, zeros), 1 / length, next);
      next = multiply(presb(basis.back()));
      linalg::Vector &h = columns.emplace_back();
      for (const Parts &known : basis)
        linalg::add(next, -h.emplace_back(real_dot(next, known)), known);
      length = h.emplace_back(std::sqrt(real_dot(next, next)));

      const std::size_t last = rotations.size();
      for (std::size_t k = 0; k < last; ++k)
        rotate(rotations[k], &h[k]);
      rotations.push_back(std::polar(1.0, -std::atan2(length, h[last])));
      rotate(rotations.back(), &h[last]);
      right_side.push_back(0);
      rotate(rotations.back(), &right_side[last]);
    }

    Parts combination{zeros, zeros};
    for (int j = static_cast<int>(basis.size()) - 1; j >= 0; --j) {
      const double y = right_side[j] / columns[j][j];
      for (int i = 0; i < j; ++i)
        right_side[i] -= y * columns[j][i];
      linalg::add(combination, y, basis[j]);
    }
    result = presb(combination);
    return static_cast<int>(basis.size());
  }

  /// Givens's rotation of two neighbouring entries.
  static void rotate(linalg::Complex rotation, double *pair)
  {
    const linalg::Complex rotated = rotation * linalg::Complex(pair[0], pair[1]);
    pair[0] = rotated.real();
    pair[1] = rotated.imag();
  }

  hypre::Library library;
  const Problem &problem;
  ComplexMethod method;
  const Distribution &rows;
  const linalg::Vector zeros;
  Parts load, result;
  hypre::Matrix stiffness, mass, sum;
  hypre::Vector input, output;
  hypre::Transfers transfers;
  hypre::Owner<HYPRE_Solver> ams;
};

} // namespace

std::unique_ptr<Contender> make_complex_ams(const Problem &problem, int cycle_type,
                                            ComplexMethod method)
{
  return std::make_unique<ComplexAms>(problem, cycle_type, method);
}

} // namespace curlew::benchmark
