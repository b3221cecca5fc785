// Conjugate gradients with a shifted incomplete Cholesky factor, as commercial codes run them. They
// need no gauge, since Curlew's loads are orthogonal to the kernel. On several ranks each factors
// its own diagonal block.

#include "contender.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::benchmark {
namespace {

/// Sparse rows with local columns.
struct LocalRows {
  std::vector<int> starts{0}, columns;
  std::vector<double> values;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  int length(int row) const { return starts[row + 1] - starts[row]; }
  void close_row() { starts.push_back(static_cast<int>(columns.size())); }
  void add(int column, double value)
  {
    columns.push_back(column);
    values.push_back(value);
  }
};

/// Appends the rows that a breadth-first search reaches. The new neighbours of each row are sorted
/// by their degree.
void search_from(int root, const LocalRows &rows, std::vector<bool> &seen, std::vector<int> &order)
{
  seen[root] = true;
  order.push_back(root);
  for (std::size_t next = order.size() - 1; next < order.size(); ++next) {
    const std::size_t first = order.size();
    for (int k = rows.starts[order[next]]; k < rows.starts[order[next] + 1]; ++k)
      if (const int column = rows.columns[k]; !seen[column]) {
        seen[column] = true;
        order.push_back(column);
      }
    std::sort(order.begin() + first, order.end(),
              [&](int a, int b) { return rows.length(a) < rows.length(b); });
  }
}

/// Each connected part starts from the far end of a first search.
std::vector<int> reverse_cuthill_mckee(const LocalRows &rows)
{
  std::vector<int> order, trial;
  std::vector<bool> seen(rows.size()), tried(rows.size());
  for (int row = 0; row < rows.size(); ++row)
    if (!seen[row]) {
      search_from(row, rows, tried, trial);
      search_from(trial.back(), rows, seen, order);
    }
  std::ranges::reverse(order);
  return order;
}

class Iccg : public Contender {
public:
  Iccg(const Problem &given, double the_shift, bool with_reordering)
      : problem(given), comm(problem.space.comm()), shift(the_shift), reorders(with_reordering),
        load(global_vector(problem.unknowns, problem.load))
  {
    split(global_matrix(problem.unknowns, problem.subdomains));
  }

  void set_up() override
  {
    order.resize(block.size());
    std::iota(order.begin(), order.end(), 0);
    if (reorders)
      order = reverse_cuthill_mckee(block);
    take_lower_triangle();
    factor();
  }

  int solve() override
  {
    constexpr int most_iterations = 20'000;
    const int n = lower.size();
    std::vector<double> x(n), r(n), z(n), p(n), q(n);
    std::ranges::transform(order, r.begin(), [&](int row) { return load[row]; });
    const auto dot = [&](const std::vector<double> &a, const std::vector<double> &b) {
      return parallel::sum(comm, std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0));
    };
    double square = dot(r, r), last = 1;
    const double goal = std::pow(problem.settings.tolerance, 2) * square;
    int iterations = 0;
    for (; square > goal && iterations < most_iterations; ++iterations) {
      precondition(r, z);
      const double product = dot(r, z), beta = product / std::exchange(last, product);
      for (int i = 0; i < n; ++i)
        p[i] = z[i] + beta * p[i];
      multiply(p, q);
      const double alpha = product / dot(p, q);
      for (int i = 0; i < n; ++i) {
        x[i] += alpha * p[i];
        r[i] -= alpha * q[i];
      }
      square = dot(r, r);
    }
    result.resize(n);
    for (int i = 0; i < n; ++i)
      result[order[i]] = x[i];
    return iterations;
  }

  bddc::ComplexVectors solution() const override
  {
    return subdomain_vectors(problem.unknowns, problem.subdomains, result);
  }

private:
  /// The matrix is symmetric, so the rows that reach other ranks are those that others need.
  void split(const Rows &rows)
  {
    const GlobalIndex first = problem.unknowns.first_owned();
    const auto is_own = [&](GlobalIndex dof) { return dof >= first && dof < first + rows.size(); };
    std::vector<GlobalIndex> own;
    for (int row = 0; row < rows.size(); ++row) {
      for (std::size_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k)
        if (is_own(rows.columns[k]))
          block.add(static_cast<int>(rows.columns[k] - first), rows.values[k]);
      block.close_row();
      if (block.length(row) < rows.length(row)) {
        border.push_back(row);
        own.push_back(first + row);
      }
    }
    const int count = static_cast<int>(own.size());
    counts.resize(parallel::size(comm));
    MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
    offsets.resize(counts.size() + 1);
    std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
    std::vector<GlobalIndex> all(offsets.back());
    MPI_Allgatherv(own.data(), count, MPI_INT64_T, all.data(), counts.data(), offsets.data(),
                   MPI_INT64_T, comm);
    for (const int row : border) {
      for (std::size_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k)
        if (!is_own(rows.columns[k]))
          coupling.add(
              static_cast<int>(std::ranges::lower_bound(all, rows.columns[k]) - all.begin()),
              rows.values[k]);
      coupling.close_row();
    }
    halo.resize(all.size());
  }

  void take_lower_triangle()
  {
    std::vector<int> places(order.size());
    for (int i = 0; i < block.size(); ++i)
      places[order[i]] = i;
    for (int &row : border)
      row = places[row];
    diagonal.resize(order.size());
    lower.columns.reserve(block.columns.size() / 2);
    lower.values.reserve(block.columns.size() / 2);
    std::vector<std::pair<int, double>> entries;
    for (int i = 0; i < block.size(); ++i) {
      entries.clear();
      for (int k = block.starts[order[i]]; k < block.starts[order[i] + 1]; ++k)
        if (const int j = places[block.columns[k]]; j < i)
          entries.emplace_back(j, block.values[k]);
        else if (j == i)
          diagonal[i] = block.values[k];
      std::ranges::sort(entries);
      for (const auto &[column, value] : entries)
        lower.add(column, value);
      lower.close_row();
    }
  }

  /// Computes L D L^T on the matrix's own pattern. Like Curlew's factors, L is stored in single
  /// precision. A pivot that breaks down is replaced by the diagonal entry.
  void factor()
  {
    multipliers.resize(lower.values.size());
    inverse_pivots.resize(diagonal.size());
    std::vector<double> row(diagonal.size()); // row i of L D
    for (int i = 0; i < lower.size(); ++i) {
      double pivot = shift * diagonal[i];
      for (int k = lower.starts[i]; k < lower.starts[i + 1]; ++k) {
        const int j = lower.columns[k];
        double entry = lower.values[k];
        for (int m = lower.starts[j]; m < lower.starts[j + 1]; ++m)
          entry -= row[lower.columns[m]] * multipliers[m];
        row[j] = entry;
        multipliers[k] = static_cast<float>(entry * inverse_pivots[j]);
        pivot -= entry * entry * inverse_pivots[j];
      }
      inverse_pivots[i] = 1 / (pivot > 1e-8 * diagonal[i] ? pivot : diagonal[i]);
      for (int k = lower.starts[i]; k < lower.starts[i + 1]; ++k)
        row[lower.columns[k]] = 0;
    }
  }

  void precondition(const std::vector<double> &r, std::vector<double> &z) const
  {
    for (int i = 0; i < lower.size(); ++i) {
      double sum = r[i];
      for (int k = lower.starts[i]; k < lower.starts[i + 1]; ++k)
        sum -= multipliers[k] * z[lower.columns[k]];
      z[i] = sum;
    }
    for (int i = 0; i < lower.size(); ++i)
      z[i] *= inverse_pivots[i];
    for (int i = lower.size() - 1; i >= 0; --i) {
      const double value = z[i];
      for (int k = lower.starts[i]; k < lower.starts[i + 1]; ++k)
        z[lower.columns[k]] -= multipliers[k] * value;
    }
  }

  /// Reads each entry of the triangle once.
  void multiply(const std::vector<double> &x, std::vector<double> &y)
  {
    for (int i = 0; i < lower.size(); ++i) {
      const double own = x[i];
      double sum = diagonal[i] * own;
      for (int k = lower.starts[i]; k < lower.starts[i + 1]; ++k) {
        sum += lower.values[k] * x[lower.columns[k]];
        y[lower.columns[k]] += lower.values[k] * own;
      }
      y[i] = sum;
    }
    std::ranges::transform(border, halo.begin() + offsets[parallel::rank(comm)],
                           [&](int row) { return x[row]; });
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, halo.data(), counts.data(), offsets.data(),
                   MPI_DOUBLE, comm);
    for (int b = 0; b < coupling.size(); ++b)
      for (int k = coupling.starts[b]; k < coupling.starts[b + 1]; ++k)
        y[border[b]] += coupling.values[k] * halo[coupling.columns[k]];
  }

  const Problem &problem;
  MPI_Comm comm;
  double shift;
  bool reorders;
  std::vector<double> load, result;

  LocalRows block;         ///< this rank's diagonal block, with both triangles
  std::vector<int> border; ///< the rows that reach other ranks
  LocalRows coupling;      ///< their entries on other ranks, with places in `halo` as columns
  std::vector<double> halo;
  std::vector<int> counts, offsets; ///< the size and start of each rank's border in `halo`

  std::vector<int> order; ///< the row of `block` for each of `lower`
  LocalRows lower;        ///< the strict lower triangle of `block`, reordered
  std::vector<double> diagonal, inverse_pivots;
  std::vector<float> multipliers;
};

} // namespace

std::unique_ptr<Contender> make_iccg(const Problem &problem, double shift, bool reorders)
{
  return std::make_unique<Iccg>(problem, shift, reorders);
}

} // namespace curlew::benchmark
