#include <curlew/linalg/dense.h>
#include <curlew/linalg/partial_cholesky.h>
#include <curlew/linalg/simd.h>

#include <algorithm>
#include <cassert>

namespace curlew::linalg {
namespace {

/// Adds a child's Schur complement to its parent front. Two columns share each look-up of a row.
void extend_add(MatrixView parent, const Front &child, MatrixView eliminated)
{
  const int n = child.size - child.pivots;
  const MatrixView update = eliminated.block(child.pivots, child.pivots, n, n);
  const int *place = child.in_parent.data();
  for (int j = 0; j < n; j += 2) {
    parent(place[j], place[j]) += update(j, j);
    if (j + 1 == n)
      break;
    double *first = parent.column(place[j]), *second = parent.column(place[j + 1]);
    for (int i = j + 1; i < n; ++i) {
      first[place[i]] += update(i, j);
      second[place[i]] += update(i, j + 1);
    }
  }
}

/// The parts of a piece of a vector.
template <int Parts, typename T>
struct Slice {
  using Scalar = std::conditional_t<Parts == 2, Complex, double>;
  T *real, *imaginary;

  Slice operator+(std::ptrdiff_t offset) const { return {real + offset, imaginary + offset}; }

  Scalar operator[](int i) const
  {
    if constexpr (Parts == 1)
      return real[i];
    else
      return {real[i], imaginary[i]};
  }

  void set(int i, const Scalar &value) const
  {
    real[i] = std::real(value);
    if constexpr (Parts == 2)
      imaginary[i] = value.imag();
  }
};

/// y -= factor a, for n entries.
template <int Parts, int PartsOfA>
void subtract(Slice<Parts, double> y, Complex factor, Slice<PartsOfA, const double> a, int n)
{
  const double re = factor.real(), im = factor.imag();
#pragma omp simd
  for (int i = 0; i < n; ++i)
    if constexpr (PartsOfA == 2) {
      y.real[i] -= re * a.real[i] - im * a.imaginary[i];
      y.imaginary[i] -= re * a.imaginary[i] + im * a.real[i];
    } else {
      y.real[i] -= re * a.real[i];
      if constexpr (Parts == 2)
        y.imaginary[i] -= im * a.real[i];
    }
}

template <int Parts, int PartsOfA>
auto dot(Slice<PartsOfA, const double> a, Slice<Parts, double> y, int n)
{
  double re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
  for (int i = 0; i < n; ++i)
    if constexpr (PartsOfA == 2) {
      re += a.real[i] * y.real[i] - a.imaginary[i] * y.imaginary[i];
      im += a.real[i] * y.imaginary[i] + a.imaginary[i] * y.real[i];
    } else {
      re += a.real[i] * y.real[i];
      if constexpr (Parts == 2)
        im += a.real[i] * y.imaginary[i];
    }
  return Slice<Parts, double>{&re, &im}[0];
}

template <int Parts>
Slice<Parts, double> gather(std::span<const int> unknowns, const std::span<double> *x,
                            std::vector<double> &work)
{
  const std::size_t n = unknowns.size();
  work.resize(std::max(work.size(), Parts * n));
  for (int part = 0; part < Parts; ++part)
    std::ranges::transform(unknowns, work.data() + part * n, [&](int i) { return x[part][i]; });
  return {work.data(), work.data() + (Parts - 1) * n};
}

template <int Parts>
void scatter(std::span<const int> unknowns, Slice<Parts, double> y, const std::span<double> *x)
{
  const Slice<Parts, double> whole{x[0].data(), x[Parts - 1].data()};
  for (int k = 0; k < std::ssize(unknowns); ++k)
    whole.set(unknowns[k], y[k]);
}

/// Copies the columns of a front's pivots down to this row, and inverts their diagonal.
void store(const Split<MatrixView> &front, int pivots, int rows, Split<double *> target)
{
  for (int j = 0; j < pivots; ++j) {
    const double pivot = front.real()(j, j);
    const Complex inverse =
        front.is_complex() ? 1.0 / Complex(pivot, front.imaginary()(j, j)) : Complex(1 / pivot);
    for (int part = 0; part < front.n_parts(); ++part) {
      const double *column = front[part].column(j);
      *target[part]++ = part == 0 ? inverse.real() : inverse.imag();
      target[part] = std::copy(column + j + 1, column + rows, target[part]);
    }
  }
}

} // namespace

std::optional<Split<MatrixView>> PartialCholesky::factor(const EliminationTree &tree,
                                                         const SplitMatrix &matrix,
                                                         Workspace &workspace)
{
  pattern = tree.factor;
  columns.set_parts(matrix.n_parts());
  for (Buffer<double> &part : columns)
    part.resize(pattern->offsets.back());
  if (!factor(tree, static_cast<int>(tree.fronts.size()) - 1, 0, matrix, workspace))
    return std::nullopt;
  const Front &root = tree.fronts.back();
  const int kept = root.size - root.pivots;
  return block(workspace.fronts[0], root.pivots, root.pivots, kept, kept);
}

bool PartialCholesky::factor(const EliminationTree &tree, int index, std::size_t depth,
                             const SplitMatrix &matrix, Workspace &workspace)
{
  const Front &front = tree.fronts[index];
  if (workspace.fronts.size() <= depth)
    workspace.fronts.resize(depth + 1);
  Split<Matrix> &frontal = workspace.fronts[depth];
  frontal.set_parts(matrix.n_parts());
  const auto clear = [&] {
    for (Matrix &part : frontal)
      part.reset_lower(front.size);
  };
  if (front.children.empty())
    clear();
  for (const int child : front.children) {
    if (!factor(tree, child, depth + 1, matrix, workspace))
      return false;
    if (child == front.children.front()) // as late as possible, to spare the cache
      clear();
    for (int part = 0; part < matrix.n_parts(); ++part)
      extend_add(frontal[part], tree.fronts[child], workspace.fronts[depth + 1][part]);
  }

  for (int part = 0; part < matrix.n_parts(); ++part) {
    const MatrixView dense = frontal[part];
    const std::span<const double> values = matrix[part]->values;
    for (const Front::Entry &entry : front.entries)
      dense(entry.row, entry.column) += values[entry.source];
  }
  if (!eliminate(frontal, front.pivots))
    return false;
  store(frontal, front.pivots, static_cast<int>(pattern->unknowns[index].size()),
        columns.map([&](Buffer<double> &part) { return part.data() + pattern->offsets[index]; }));
  return true;
}

void PartialCholesky::solve(const SplitSpan &x, Workspace &workspace) const
{
  assert(pattern && x.n_parts() >= columns.n_parts()); // factor() has been called
  if (columns.is_complex()) {
    forward<2, 2>(x.begin(), workspace);
    backward<2, 2>(x.begin(), workspace);
  } else if (x.is_complex()) {
    forward<2, 1>(x.begin(), workspace);
    backward<2, 1>(x.begin(), workspace);
  } else {
    forward<1, 1>(x.begin(), workspace);
    backward<1, 1>(x.begin(), workspace);
  }
}

template <int Parts, int PartsOfL>
void PartialCholesky::forward(const std::span<double> *x, Workspace &workspace) const
{
  Slice<PartsOfL, const double> column{columns[0].data(), columns[PartsOfL - 1].data()};
  for (int f = 0; f < pattern->unknowns.size(); ++f) {
    const std::span<const int> unknowns = pattern->unknowns[f];
    const int n = static_cast<int>(unknowns.size()), pivots = pattern->pivots[f];
    const Slice<Parts, double> y = gather<Parts>(unknowns, x, workspace.vector);
    simd::run([&](auto) {
      for (int j = 0; j < pivots; column = column + (n - j), ++j) {
        const auto solved = y[j] * column[0];
        y.set(j, solved);
        subtract(y + (j + 1), solved, column + 1, n - j - 1);
      }
    });
    scatter(unknowns, y, x);
  }
}

template <int Parts, int PartsOfL>
void PartialCholesky::backward(const std::span<double> *x, Workspace &workspace) const
{
  auto column = Slice<PartsOfL, const double>{columns[0].data(), columns[PartsOfL - 1].data()} +
                std::ssize(columns[0]);
  for (int f = pattern->unknowns.size() - 1; f >= 0; --f) {
    const std::span<const int> unknowns = pattern->unknowns[f];
    const int n = static_cast<int>(unknowns.size()), pivots = pattern->pivots[f];
    const Slice<Parts, double> y = gather<Parts>(unknowns, x, workspace.vector);
    simd::run([&](auto) {
      for (int j = pivots - 1; j >= 0; --j) {
        column = column + (j - n);
        y.set(j, (y[j] - dot(column + 1, y + (j + 1), n - j - 1)) * column[0]);
      }
    });
    scatter(unknowns.first(pivots), y, x);
  }
}

} // namespace curlew::linalg
