#include <curlew/linalg/dense.h>
#include <curlew/linalg/packed.h>
#include <curlew/linalg/partial_cholesky.h>
#include <curlew/linalg/simd.h>
#include <curlew/linalg/sparse_columns.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

namespace curlew::linalg {
namespace {

using simd::InstructionSet;

Matrix product(const Matrix &a, const Matrix &b)
{
  Matrix c(a.rows(), b.columns());
  for (int j = 0; j < b.columns(); ++j)
    for (int k = 0; k < a.columns(); ++k)
      for (int i = 0; i < a.rows(); ++i)
        c(i, j) += a(i, k) * b(k, j);
  return c;
}

Matrix transposed(MatrixView a)
{
  Matrix b;
  transpose(b, a);
  return b;
}

Matrix lower(MatrixView a)
{
  Matrix l(a);
  for (int j = 1; j < l.columns(); ++j)
    std::fill_n(l.column(j), std::min(j, l.rows()), 0.0);
  return l;
}

/// The Frobenius norm of the difference.
double distance(const Matrix &a, const Matrix &b)
{
  double sum = 0;
  for (int j = 0; j < a.columns(); ++j)
    for (int i = 0; i < a.rows(); ++i)
      sum += std::pow(a(i, j) - b(i, j), 2);
  return std::sqrt(sum);
}

/// Each instruction set that this processor has, at sizes around the tiles' edges.
class Kernels : public testing::TestWithParam<std::tuple<InstructionSet, int>> {
protected:
  void SetUp() override
  {
    if (std::get<0>(GetParam()) > best)
      GTEST_SKIP();
    simd::instruction_set() = std::get<0>(GetParam());
  }

  void TearDown() override { simd::instruction_set() = best; }

  Matrix random(int rows, int columns)
  {
    Matrix a(rows, columns);
    for (int j = 0; j < columns; ++j)
      std::generate_n(a.column(j), rows, [&] { return uniform(generator); });
    return a;
  }

  Matrix positive_definite()
  {
    const Matrix root = random(n, 2 * n + 3);
    return product(root, transposed(root));
  }

  const InstructionSet best = simd::instruction_set();
  const int n = std::get<1>(GetParam());
  std::mt19937 generator{1};
  std::uniform_real_distribution<double> uniform{-1, 1};
};

TEST_P(Kernels, GramMatrix)
{
  const Matrix a = random(n, 13);
  Matrix c(n, n);
  add_gram(c, a);
  EXPECT_LT(distance(lower(c), lower(product(a, transposed(a)))), 1e-12);
}

TEST_P(Kernels, EliminationLeavesFactorAndSchurComplement)
{
  const Matrix a = positive_definite();
  for (const int pivots : {1, (n + 1) / 2, n}) {
    Matrix eliminated = a;
    ASSERT_TRUE(eliminate(eliminated, pivots));
    const Matrix l = lower(eliminated.view().block(0, 0, n, pivots));
    Matrix sum = product(l, transposed(l));
    for (int j = pivots; j < n; ++j)
      for (int i = j; i < n; ++i)
        sum(i, j) += eliminated(i, j);
    EXPECT_LT(distance(lower(sum), lower(a)), 1e-11);
  }
  Matrix indefinite = a;
  indefinite(n - 1, n - 1) = -1;
  EXPECT_FALSE(cholesky(indefinite));
}

TEST_P(Kernels, TriangularSolvesInvert)
{
  const Matrix a = positive_definite(), b = random(11, n);
  Matrix l(a.view()), x(b.view()), w;
  ASSERT_TRUE(cholesky(l));
  solve_triangular_transposed(x, l);
  invert_transpose(w, l);
  EXPECT_LT(distance(x, product(b, w)), 1e-12);
  solve_triangular(x, l);
  EXPECT_LT(distance(product(x, a), b), 1e-11);
}

TEST_P(Kernels, PackedMatricesActAsTheirSources)
{
  const Matrix a = positive_definite(), x = random(n, 1), b = random(n, 10), z = random(10, 1);
  PackedSymmetric symmetric;
  symmetric.pack(lower(a));
  Matrix y(n, 1), unpacked, l(a.view());
  symmetric.add_product(x.column(0), y.column(0));
  EXPECT_LT(distance(y, product(a, x)), 1e-11);
  symmetric.unpack(unpacked);
  EXPECT_EQ(distance(unpacked, a), 0);

  ASSERT_TRUE(cholesky(l));
  for (const Precision precision : {Precision::full, Precision::single}) {
    const double tolerance = precision == Precision::full ? 1e-11 : 1e-4;
    PackedCholesky factor;
    factor.pack(l, precision);
    Matrix solution = y, bz(n, 1), btx(10, 1);
    factor.solve(solution.column(0));
    EXPECT_LT(distance(solution, x), tolerance);

    PackedMatrix general;
    general.pack_transpose(transposed(b), precision);
    general.add_product(z.column(0), bz.column(0));
    general.add_transposed_product(x.column(0), btx.column(0));
    EXPECT_LT(distance(bz, product(b, z)), tolerance);
    EXPECT_LT(distance(btx, product(transposed(b), x)), tolerance);
  }
}

TEST_P(Kernels, AComplexSymmetricFactorInverts)
{
  const Split<Matrix> a{positive_definite(), positive_definite()};
  Split<Matrix> x{random(n, 1), random(n, 1)};
  Split<PackedSymmetric> packed{{}, {}};
  Split<Matrix> b{Matrix(n, 1), Matrix(n, 1)}, l = a;
  const auto data = [](Matrix &part) { return part.column(0); };
  const auto expect_equal = [](const Split<Matrix> &one, const Split<Matrix> &other,
                               double within) {
    EXPECT_LT(distance(one.real(), other.real()) + distance(one.imaginary(), other.imaginary()),
              within);
  };
  for (const int part : {0, 1})
    packed[part].pack(a[part]);
  add_product(packed, x.map(data), b.map(data));
  EXPECT_NEAR(b.real()(0, 0), product(a[0], x[0])(0, 0) - product(a[1], x[1])(0, 0), 1e-11);

  ASSERT_TRUE(cholesky(l));
  Split<Matrix> rows = b.map(transposed);
  solve_triangular_transposed(rows, l);
  solve_triangular(rows, l);
  expect_equal(rows, x.map(transposed), 1e-11);

  for (const Precision precision : {Precision::full, Precision::single}) {
    PackedCholesky factor;
    factor.pack(l, precision);
    Split<Matrix> solution = b;
    factor.solve(solution.map(data));
    expect_equal(solution, x, precision == Precision::full ? 1e-11 : 1e-4);
  }
}

TEST_P(Kernels, DenseAndSparseCongruences)
{
  const Matrix s = positive_definite();
  SparseColumns t;
  Matrix dense_t(n, n), k, work, sparse_k(n, n);
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    for (int count = 0; count <= j % 4; ++count) {
      t.add(static_cast<int>(generator() % n), j % 4 == 0 ? 1 : uniform(generator));
      dense_t(t.rows.entries.back(), j) += t.values.back();
    }
    t.close_column();
    for (int i = j; i < n; ++i)
      entries.push_back({i, j, s(i, j)});
  }
  const Matrix expected = lower(product(transposed(dense_t), product(s, dense_t)));
  congruence(k, s, t, work);
  EXPECT_LT(distance(lower(k), expected), 1e-11);
  for (const auto &[i, j, value] : triplets(sum_triplets(congruence(entries, t, n), n)))
    sparse_k(i, j) = value;
  EXPECT_LT(distance(sparse_k, expected), 1e-11);
}

TEST_P(Kernels, EigenpairsAboveABound)
{
  const Matrix a = positive_definite();
  const double bound = 0.7 * n;
  Matrix copy(a.view());
  const Eigenpairs pairs = eigenpairs_above(copy, bound);
  Matrix scaled = pairs.vectors, rest(n, n);
  for (int j = 0; j < scaled.columns(); ++j) {
    EXPECT_GT(pairs.values[j], bound);
    std::for_each_n(scaled.column(j), n, [&](double &x) { x *= pairs.values[j]; });
  }
  EXPECT_LT(distance(product(a, pairs.vectors), scaled), 1e-10);

  // None is missed: without them, bound - A is positive definite.
  add_lower(rest, 1, product(scaled, transposed(pairs.vectors)));
  add_lower(rest, -1, a);
  for (int i = 0; i < n; ++i)
    rest(i, i) += bound;
  EXPECT_TRUE(cholesky(rest));
}

TEST_P(Kernels, SymmetrizingMirrorsTheLowerTriangle)
{
  const Matrix a = random(n, n);
  Matrix mirrored(a.view());
  symmetrize(mirrored);
  EXPECT_EQ(distance(lower(mirrored), lower(a)), 0);
  EXPECT_EQ(distance(mirrored, transposed(mirrored)), 0);
}

/// A random sparse matrix with n kept unknowns, a random field, and the load that has it as its
/// solution.
class PartialFactor : public Kernels {
protected:
  using Field = Split<std::vector<double>>;

  /// The pattern is the same each time.
  SymmetricMatrix random_sparse()
  {
    std::mt19937 places(2);
    std::vector<Triplet> entries;
    for (int k = 0; k < 2 * size; ++k) {
      const int j = static_cast<int>(places() % size);
      const int i = std::min(size - 1, j + static_cast<int>(places() % 20));
      entries.insert(entries.end(),
                     {{i, j, uniform(generator)}, {i, i, 1}, {j, j, 1}, {k / 2, k / 2, 1}});
    }
    return sum_triplets(entries, size);
  }

  /// Padded, as the dense kernels require.
  std::vector<double> kept_of(const std::vector<double> &whole) const
  {
    std::vector<double> part(padded(n));
    std::ranges::transform(kept, part.begin(), [&](int k) { return whole[k]; });
    return part;
  }

  static void expect_equal(const Field &a, const Field &b)
  {
    for (int part = 0; part < a.n_parts(); ++part)
      for (std::size_t k = 0; k < a[part].size(); ++k)
        ASSERT_NEAR(a[part][k], b[part][k], 1e-11);
  }

  void expect_solution(const SplitMatrix &a, int n_parts)
  {
    kept.resize(n);
    std::ranges::generate(kept, [&, next = -1]() mutable { return next += spacing; });
    Field exact;
    exact.set_parts(n_parts);
    for (std::vector<double> &part : exact)
      std::generate_n(std::back_inserter(part), size, [&] { return uniform(generator); });
    const auto zero = [](const std::vector<double> &part) { return std::vector(part.size(), 0.0); };
    const auto on_kept = [&](const std::vector<double> &part) { return kept_of(part); };
    const auto data = [](std::vector<double> &part) { return part.data(); };
    Field x = exact.map(zero);
    add_product(a, 1, exact, x);

    PartialCholesky factor;
    PartialCholesky::Workspace workspace;
    const Split<MatrixView> schur =
        factor.factor(EliminationTree(*a.real()->pattern, kept), a, workspace)
            .value_or(MatrixView());
    ASSERT_EQ(schur.real().rows, n);
    Split<PackedSymmetric> stored;
    stored.set_parts(schur.n_parts());
    for (int part = 0; part < schur.n_parts(); ++part)
      stored[part].pack(schur[part]);

    // The condensed load is S times the kept values, whether S is stored or not.
    Field values = exact.map(on_kept), dense = values.map(zero), implicit = dense;
    add_product(stored, values.map(data), dense.map(data));
    factor.add_schur_product(a, values.map(data), implicit.map(data), workspace);
    factor.condense(a, x, workspace);
    expect_equal(dense, x.map(on_kept));
    expect_equal(implicit, dense);

    for (int part = 0; part < n_parts; ++part)
      for (const int k : kept)
        x[part][k] = exact[part][k];
    factor.recover(a, x, workspace);
    expect_equal(x, exact);
  }

  const int spacing = n / 4 + 2, size = spacing * n;
  std::vector<int> kept;
};

TEST_P(PartialFactor, SolvesThroughTheSchurComplement)
{
  const SymmetricMatrix real = random_sparse(), imaginary = random_sparse();
  expect_solution(SplitMatrix(&real), 1);
  expect_solution(SplitMatrix(&real), 2);
  expect_solution(SplitMatrix(&real, &imaginary), 2);
}

TEST(SymmetricMatrix, ItsQuadraticFormCountsBothTriangles)
{
  const SymmetricMatrix a = sum_triplets({{0, 0, 2}, {2, 0, -1}, {1, 1, 3}, {2, 2, 5}}, 3);
  EXPECT_EQ(a.diagonal(1), 3);
  EXPECT_EQ(a.quadratic_form(std::vector{1.0, 2.0, 3.0}), 2 + 3 * 4 + 5 * 9 - 2 * 3);
}

TEST(LargeElimination, WhichGoesToLapackLeavesFactorAndSchurComplement)
{
  // min(i, j) + 1 has the factor of all ones, and its Schur complements are of the same form.
  constexpr int n = 1003;
  Matrix a(n, n);
  for (int j = 0; j < n; ++j)
    std::fill(a.column(j) + j, a.column(j) + n, j + 1.0);
  for (const int pivots : {301, n}) {
    Matrix eliminated(a.view()), expected(n, n);
    ASSERT_TRUE(eliminate(eliminated, pivots));
    for (int j = 0; j < n; ++j)
      std::fill(expected.column(j) + j, expected.column(j) + n, std::max(1, j + 1 - pivots));
    EXPECT_LT(distance(lower(eliminated), expected), 1e-9);
  }
  for (const double pivot : {-1.0, std::nan(""), HUGE_VAL}) {
    Matrix broken = a;
    broken(200, 200) = pivot;
    EXPECT_FALSE(eliminate(broken, 301)) << pivot;
  }
}

TEST(EliminationTree, OrdersAStarFromItsLeaves)
{
  for (const int size : {300, 3000}) {
    std::vector<Triplet> entries;
    for (int i = 0; i < size; ++i)
      entries.insert(entries.end(), {{i, i, 1}, {i, 0, 1}});
    const EliminationTree tree(*sum_triplets(entries, size).pattern, {});
    EXPECT_LT(tree.factor->size, 30U * size); // with the centre first: size^2 / 2
  }
}

auto all_variants()
{
  return testing::Combine(
      testing::Values(InstructionSet::baseline, InstructionSet::avx2, InstructionSet::avx512),
      testing::Values(1, 7, 8, 9, 24, 29, 67));
}

INSTANTIATE_TEST_SUITE_P(All, Kernels, all_variants());
INSTANTIATE_TEST_SUITE_P(All, PartialFactor, all_variants());

} // namespace
} // namespace curlew::linalg
