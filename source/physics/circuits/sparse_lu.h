#pragma once

#include <complex>
#include <map>
#include <memory>
#include <vector>

namespace curlew::physics::circuits {

/// The factors of a sparse matrix that need not be symmetric, by KLU. Each rank has its own.
class SparseLu {
public:
  using Vector = std::vector<std::complex<double>>;

  /// For each column, its entries by their rows.
  using Columns = std::vector<std::map<int, std::complex<double>>>;

  explicit SparseLu(const Columns &columns);
  SparseLu(const SparseLu &) = delete;
  SparseLu &operator=(const SparseLu &) = delete;
  ~SparseLu();

  /// With one step of iterative refinement, since the conductances of a circuit span many powers of
  /// ten. Throws ConvergenceError if the matrix is singular.
  Vector solve(const Vector &right_side);

private:
  struct Factors;
  void apply_inverse(Vector &x);

  std::vector<int> starts{0}, rows;
  Vector values;
  std::unique_ptr<Factors> factors;
};

} // namespace curlew::physics::circuits
