#include <curlew/linalg/dense.h>
#include <curlew/linalg/packed.h>
#include <curlew/linalg/partial_cholesky.h>
#include <curlew/linalg/simd.h>
#include <curlew/linalg/sparse_columns.h>
#include <curlew/linalg/submatrix.h>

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

TEST_P(Kernels, PartialCholeskySolvesThroughTheSchurComplement)
{
  const int spacing = n / 4 + 2, size = spacing * n; // the largest is ordered by CAMD
  std::vector<Triplet> entries;
  for (int k = 0; k < 2 * size; ++k) {
    const int j = static_cast<int>(generator() % size);
    const int i = std::min(size - 1, j + static_cast<int>(generator() % 20));
    entries.insert(entries.end(),
                   {{i, j, uniform(generator)}, {i, i, 1}, {j, j, 1}, {k / 2, k / 2, 1}});
  }
  const SymmetricMatrix a = sum_triplets(entries, size);
  const Matrix values = random(size, 1);
  std::vector<int> kept(n);
  std::ranges::generate(kept, [&, next = -1]() mutable { return next += spacing; });

  PartialCholesky factor;
  PartialCholesky::Workspace workspace;
  const auto complement = factor.factor(EliminationTree(*a.pattern, kept), &a, workspace);
  ASSERT_TRUE(complement);

  // Complete the kept values to a field with no residual elsewhere; S must give the one they have.
  std::vector<double> x(size), residual(size);
  for (const int k : kept)
    x[k] = values(k, 0);
  a.add_product(-1, x, residual);
  factor.solve(std::span(residual), workspace);
  for (const int k : kept)
    residual[k] = x[k];
  x = std::exchange(residual, std::vector<double>(size));
  a.add_product(1, x, residual);
  const MatrixView schur = complement.value_or(MatrixView()).real();
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      residual[kept[i]] -= schur(std::max(i, j), std::min(i, j)) * x[kept[j]];
  for (const double entry : residual)
    EXPECT_NEAR(entry, 0, 1e-11);
}

TEST_P(Kernels, TheFourSubmatricesAddUpToTheWhole)
{
  std::vector<Triplet> entries;
  std::vector<std::uint8_t> sides;
  for (int j = 0; j < n; ++j) {
    sides.push_back(generator() % 2);
    for (int i = j; i < n; i += 1 + static_cast<int>(generator() % 5))
      entries.push_back({i, j, uniform(generator)});
  }
  const SymmetricMatrix real = sum_triplets(entries, n);
  SymmetricMatrix imaginary = real;
  const auto noise = [&](std::size_t size) {
    std::vector<double> values(size);
    std::ranges::generate(values, [&] { return uniform(generator); });
    return values;
  };
  imaginary.values = noise(real.values.size());

  for (const SplitMatrix &whole : {SplitMatrix(&real), SplitMatrix(&real, &imaginary)})
    for (int parts = whole.n_parts(); parts <= 2; ++parts) {
      Split<std::vector<double>> x(noise(n), noise(n)),
          y{std::vector<double>(n), std::vector<double>(n)};
      x.set_parts(parts);
      y.set_parts(parts);
      add_product(whole, 2, x, y);
      Submatrix block;
      for (int k = 0; k < 4; ++k) {
        block.assign(whole, sides, k / 2, k % 2);
        block.add_product(-2, x, y);
      }
      for (const std::vector<double> &part : y)
        for (const double entry : part)
          EXPECT_NEAR(entry, 0, 1e-12);
    }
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
    EXPECT_LT(tree.factor->offsets.back(), 30U * size); // with the centre first: size^2 / 2
  }
}

INSTANTIATE_TEST_SUITE_P(All, Kernels,
                         testing::Combine(testing::Values(InstructionSet::baseline,
                                                          InstructionSet::avx2,
                                                          InstructionSet::avx512),
                                          testing::Values(1, 7, 8, 9, 24, 29, 67)));

} // namespace
} // namespace curlew::linalg
