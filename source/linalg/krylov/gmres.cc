#include <curlew/linalg/gmres.h>

#include <cmath>
#include <utility>

namespace curlew::linalg {
namespace {

using Blocks = Split<BlockVector>;

/// Minimises |beta e_1 - H y| for a Hessenberg matrix that grows by a column at a time. Givens
/// rotations keep it triangular.
class HessenbergProblem {
public:
  explicit HessenbergProblem(double beta) : right_side{beta} {}

  /// The column has one entry more than the matrix will have columns. Returns the least norm.
  double append(std::vector<Complex> column)
  {
    const std::size_t k = columns.size();
    for (std::size_t i = 0; i < k; ++i)
      rotations[i].apply(column[i], column[i + 1]);
    const double length = std::hypot(std::abs(column[k]), std::abs(column[k + 1]));
    if (length == 0)
      return std::abs(right_side.back());
    rotations.push_back({column[k] / length, column[k + 1] / length});
    rotations[k].apply(column[k], column[k + 1]);
    right_side.emplace_back();
    rotations[k].apply(right_side[k], right_side[k + 1]);
    columns.push_back(std::move(column));
    return std::abs(right_side.back());
  }

  std::size_t size() const { return columns.size(); }

  std::vector<Complex> minimiser() const
  {
    std::vector<Complex> y(right_side.begin(), right_side.end() - 1);
    for (std::size_t j = y.size(); j-- > 0;) {
      y[j] /= columns[j][j];
      for (std::size_t i = 0; i < j; ++i)
        y[i] -= columns[j][i] * y[j];
    }
    return y;
  }

private:
  struct Rotation {
    Complex cosine, sine;

    void apply(Complex &a, Complex &b) const
    {
      const Complex first = std::conj(cosine) * a + std::conj(sine) * b;
      b = cosine * b - sine * a;
      a = first;
    }
  };

  std::vector<std::vector<Complex>> columns;
  std::vector<Rotation> rotations;
  std::vector<Complex> right_side;
};

/// Takes from w its parts along an orthonormal basis, by the modified method of Gram and Schmidt.
/// Returns their sizes, and last the norm of the rest.
std::vector<Complex> orthogonalise(const System<BlockVector> &system,
                                   const std::vector<Blocks> &basis, Blocks &w)
{
  std::vector<Complex> column;
  column.reserve(basis.size() + 1);
  for (const Blocks &v : basis) {
    std::array<double, 2> sum{}; // of v^H w
    for_each_term(v.n_parts(), w.n_parts(), [&](Term t) {
      sum[t.y] += (t.a == 1 ? -t.sign : t.sign) * system.dot(v[t.a], w[t.x]);
    });
    add(w, -column.emplace_back(sum[0], sum[1]), v);
  }
  column.emplace_back(norm(w, system.dot));
  return column;
}

/// Adds to the solution what one Krylov space makes of a residual. Returns the norm that this
/// should leave of it. `goes_on` is told that norm after each iteration.
double gmres_cycle(const System<BlockVector> &system, Blocks w, Blocks &solution, int restart,
                   const std::function<bool(double norm)> &goes_on)
{
  std::vector<Blocks> basis, directions;
  double length = norm(w, system.dot), rest = length;
  HessenbergProblem least_squares(length);
  do {
    for (BlockVector &part : w)
      scale(part, 1 / length);
    basis.push_back(std::exchange(w, zeros_like(solution)));
    system.precondition(basis.back(), directions.emplace_back(w));
    system.multiply(directions.back(), w);
    std::vector<Complex> column = orthogonalise(system, basis, w);
    length = column.back().real();
    rest = least_squares.append(std::move(column));
  } while (goes_on(rest) && length > 0 && std::ssize(basis) < restart);

  const std::vector<Complex> y = least_squares.minimiser();
  for (std::size_t k = 0; k < least_squares.size(); ++k)
    add(solution, y[k], directions[k]);
  return rest;
}

/// Whether the relative residuals have fallen far, and now fall much more slowly than on average. A
/// singular system does that once only the round-off outside its range is left.
bool has_levelled_off(std::span<const double> residuals)
{
  constexpr int n_recent = 10;
  constexpr double far = 1e-6, slowdown = 5;
  const auto n = static_cast<double>(residuals.size());
  if (n <= n_recent || !(residuals.back() < far))
    return false;
  const double recent_fall = std::log(residuals.end()[-n_recent - 1] / residuals.back());
  return slowdown * recent_fall / n_recent < -std::log(residuals.back()) / n;
}

} // namespace

Convergence gmres(const System<BlockVector> &system, const Blocks &load, Blocks &solution,
                  const Stopping &stopping, int restart)
{
  solution = zeros_like(load);
  const double load_norm = norm(load, system.dot);
  if (load_norm == 0)
    return {};

  Convergence result{.relative_residual = 1};
  std::vector<double> residuals;
  const auto goes_on = [&](double rest) {
    ++result.iterations;
    residuals.push_back(rest / load_norm);
    if (stopping.monitor)
      stopping.monitor(result.iterations, residuals.back());
    return rest > stopping.tolerance * load_norm && result.iterations < stopping.max_iterations &&
           !has_levelled_off(residuals);
  };
  for (Blocks residual = load;;) {
    const double before = result.relative_residual;
    const double expected = gmres_cycle(system, residual, solution, restart, goes_on) / load_norm;
    system.multiply(solution, residual);
    scale_and_add(residual, -1, load);
    result.relative_residual = norm(residual, system.dot) / load_norm;
    if (!std::isfinite(result.relative_residual))
      result.outcome = Outcome::breakdown;
    else if (result.relative_residual <= stopping.tolerance)
      result.outcome = Outcome::converged;
    else if ((expected <= stopping.tolerance && result.relative_residual > before / 2) ||
             (expected > stopping.tolerance && has_levelled_off(residuals)))
      result.outcome = Outcome::stagnated;
    else if (result.iterations >= stopping.max_iterations)
      result.outcome = Outcome::max_iterations;
    else
      continue;
    return result;
  }
}

} // namespace curlew::linalg
