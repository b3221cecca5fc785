#include "substructure.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace curlew::bddc {
namespace {

using linalg::Matrix;
using linalg::Split;
using linalg::SplitSpan;
using linalg::Term;
using linalg::Triplet;

/// The parts of a complex matrix list the same places.
using Triplets = Split<std::vector<Triplet>>;

/// For a sparse B with `width` columns, calls use(j, x) with each column x of A^-1 B. Solves many
/// at once for speed, but not all, for memory.
template <typename Use>
void solve_columns(linalg::SplitFactor &a, int size, const Triplets &b, int width, const Use &use)
{
  constexpr int batch = 64;
  Split<linalg::Vector> columns;
  for (int first = 0; first < width; first += batch) {
    const int count = std::min(batch, width - first);
    const auto start = [&](int j) { return std::ptrdiff_t{j - first} * size; };
    reset(columns, b.n_parts(), start(first + count));
    for (int p = 0; p < b.n_parts(); ++p)
      for (const Triplet &entry : b[p])
        if (entry.column >= first && entry.column < first + count)
          columns[p][start(entry.column) + entry.row] += entry.value;
    a.solve(columns);
    for (int j = first; j < first + count; ++j)
      use(j, columns.map([&](const linalg::Vector &part) { return part.data() + start(j); }));
  }
}

/// Calls visit(term, entry) for each entry in each term of a product with a vector.
template <typename Visit>
void for_products(const Triplets &a, int parts_of_x, const Visit &visit)
{
  linalg::for_each_term(a.n_parts(), parts_of_x, [&](Term t) {
    for (const Triplet &entry : a[t.a])
      visit(t, Triplet{entry.row, entry.column, t.sign * entry.value});
  });
}

/// A symmetric matrix [A B; B^T C], of which A is to be eliminated.
struct Partitioned {
  Triplets a, b, c;

  Partitioned() = default;

  /// place(i) is the unknown's number in A if below `size`, in C if not, and negative to drop it.
  template <typename Place>
  Partitioned(const Triplets &entries, int size, const Place &place)
  {
    for (Triplets *block : {&a, &b, &c})
      block->set_parts(entries.n_parts());
    for (int part = 0; part < entries.n_parts(); ++part)
      for (const Triplet &entry : entries[part]) {
        const int p = place(entry.row), q = place(entry.column);
        const int i = std::max(p, q), j = std::min(p, q);
        if (j >= size)
          c[part].push_back({i - size, j - size, entry.value});
        else if (j >= 0 && i >= size)
          b[part].push_back({j, i - size, entry.value});
        else if (j >= 0)
          a[part].push_back({i, j, entry.value});
      }
  }

  /// Factors A, and frees its entries.
  [[nodiscard]] bool factor(linalg::SplitFactor &factor, int size)
  {
    return factor.factor(linalg::view(a.map(
        [=](std::vector<Triplet> &part) { return linalg::sum_triplets(std::move(part), size); })));
  }

  /// C - B^T A^-1 B. Calls use(j, x) with each column x of A^-1 B.
  template <typename Use>
  Split<Matrix> complement(linalg::SplitFactor &factor, int size, int width, const Use &use) const
  {
    Split<Matrix> result = c.map([=](const std::vector<Triplet> &entries) {
      Matrix part(width, width);
      for (const auto &[i, j, value] : entries)
        part(i, j) += value;
      return part;
    });
    solve_columns(factor, size, b, width, [&](int j, const Split<const double *> &x) {
      for_products(b, x.n_parts(), [&](Term t, const Triplet &entry) {
        result[t.y](entry.column, j) -= entry.value * x[t.x][entry.row];
      });
      use(j, x);
    });
    return result;
  }
};

std::unique_ptr<linalg::SparseFactor> make_factor(const Options &options)
{
  return options.sparse_factor ? options.sparse_factor() : linalg::make_cholmod_factor();
}

class SparseSubstructure : public Substructure {
public:
  SparseSubstructure(const Subdomain &part, const Interface::Boundary &shared,
                     const Options &options)
      : Substructure(part, shared, options), interior(make_factor(options)),
        neumann(make_factor(options))
  {
    for (int dof = 0; dof < subdomain.matrix.size(); ++dof)
      if (!std::ranges::binary_search(boundary.dofs, dof))
        interior_dofs.push_back(dof);
  }

  void condense(const SplitSpan &x, Workspace &workspace) const override
  {
    Split<linalg::Vector> &y = workspace.vector;
    reset(y, x.n_parts(), n_interior());
    for (int p = 0; p < x.n_parts(); ++p)
      for (int i = 0; i < n_interior(); ++i)
        y[p][i] = x[p][interior_dofs[i]];
    interior.solve(y);
    for (int p = 0; p < x.n_parts(); ++p)
      for (int i = 0; i < n_interior(); ++i)
        x[p][interior_dofs[i]] = y[p][i];
    for_products(blocks.b, x.n_parts(), [&](Term t, const Triplet &entry) {
      x[t.y][boundary.dofs[entry.column]] -= entry.value * y[t.x][entry.row];
    });
  }

  void recover(const SplitSpan &x, Workspace &workspace) const override
  {
    if (boundary.dofs.empty())
      return;
    const auto &y = extend(
        x.n_parts(), [&](int p, int j) { return x[p][boundary.dofs[j]]; }, workspace);
    for (int p = 0; p < x.n_parts(); ++p)
      for (int i = 0; i < n_interior(); ++i)
        x[p][interior_dofs[i]] += y[p][i];
  }

  void add_schur_product(const Split<double *> &x, const Split<double *> &y,
                         Workspace &workspace) const override
  {
    if (boundary.dofs.empty())
      return;
    const auto &inside = extend(
        x.n_parts(), [&](int p, int j) { return x[p][j]; }, workspace);
    for_products(blocks.b, x.n_parts(), [&](Term t, const Triplet &entry) {
      y[t.y][entry.column] += entry.value * inside[t.x][entry.row];
    });
    for_products(blocks.c, x.n_parts(), [&](Term t, const Triplet &entry) {
      y[t.y][entry.row] += entry.value * x[t.x][entry.column];
      if (entry.row != entry.column)
        y[t.y][entry.column] += entry.value * x[t.x][entry.row];
    });
  }

  NeumannBlocks factor(const NeumannProblem &problem, const Wanted &wanted,
                       Workspace &workspace) override
  {
    NeumannBlocks result;
    const LocalBasis &basis = problem.basis;
    if (basis.blocks.empty())
      return result;
    n_dual = basis.n_dual;
    const int n_free = n_interior() + n_dual;
    const Triplets matrix = transformed_matrix(problem, workspace);

    Partitioned split(matrix, n_free, [](int i) { return i; });
    if (!split.factor(neumann, n_free))
      break_down();
    Split<Matrix> transposed =
        matrix.map([&](const auto &) { return Matrix(basis.n_primal(), n_dual); });
    result.coarse = split.complement(neumann, n_free, basis.n_primal(), [&](int j, const auto &x) {
      for (int p = 0; p < x.n_parts(); ++p)
        for (int i = 0; i < n_dual; ++i)
          transposed[p](j, i) = -x[p][n_interior() + i];
    });
    set_coarse_basis(transposed, linalg::Precision::full);
    result.coarse_basis = std::move(transposed.real());

    result.energy.resize(basis.blocks.size());
    result.inverse.resize(basis.blocks.size());
    for (std::size_t b = 0; b < basis.blocks.size(); ++b) {
      if (wanted.energy(b) && basis.blocks[b].n_dual > 0) {
        prepare_interior(workspace);
        result.energy[b] = energy_block(matrix, basis, basis.blocks[b]);
      }
      if (wanted.inverse(b))
        result.inverse[b] = inverse_block(basis.blocks[b]);
    }
    return result;
  }

  void solve_neumann(const Split<double *> &dual, Workspace &workspace) const override
  {
    if (n_dual == 0)
      return;
    Split<linalg::Vector> &x = workspace.vector;
    reset(x, dual.n_parts(), n_interior());
    for (int p = 0; p < x.n_parts(); ++p)
      x[p].insert(x[p].end(), dual[p], dual[p] + n_dual);
    neumann.solve(x);
    for (int p = 0; p < x.n_parts(); ++p)
      std::copy_n(x[p].begin() + n_interior(), n_dual, dual[p]);
  }

private:
  int n_interior() const { return static_cast<int>(interior_dofs.size()); }

  Triplets entries_to_factor(Workspace &workspace) const
  {
    return matrix_to_factor(workspace).map(
        [](const auto *part) { return linalg::triplets(*part); });
  }

  bool factor_interior(Workspace &workspace) override
  {
    if (boundary.dofs.empty())
      return interior.factor(matrix_to_factor(workspace));

    std::vector<int> places(subdomain.dofs.size());
    int next = 0;
    for (const std::vector<int> *dofs : {&std::as_const(interior_dofs), &boundary.dofs})
      for (const int dof : *dofs)
        places[dof] = next++;
    blocks = Partitioned(entries_to_factor(workspace), n_interior(),
                         [&](int dof) { return places[dof]; });
    return blocks.factor(interior, n_interior());
  }

  /// The interior values of least energy, for the boundary values value(part, place).
  template <typename Value>
  const Split<linalg::Vector> &extend(int parts, const Value &value, Workspace &workspace) const
  {
    Split<linalg::Vector> &y = workspace.vector;
    reset(y, parts, n_interior());
    for_products(blocks.b, parts, [&](Term t, const Triplet &entry) {
      y[t.y][entry.row] -= entry.value * value(t.x, entry.column);
    });
    interior.solve(y);
    return y;
  }

  /// The perturbed matrix on the interior unknowns, the dual functions and the primal ones.
  Triplets transformed_matrix(const NeumannProblem &problem, Workspace &workspace) const
  {
    linalg::SparseColumns t;
    for (const int dof : interior_dofs) {
      t.add(dof, 1);
      t.close_column();
    }
    for (int j = 0; j < problem.basis.functions.size(); ++j) {
      problem.basis.functions.for_entries(
          j, [&](int place, double value) { t.add(boundary.dofs[place], value); });
      t.close_column();
    }
    Triplets entries = entries_to_factor(workspace);
    for (int p = 0; p < entries.n_parts(); ++p)
      for (const auto &[i, j, value] : problem.perturbation)
        entries[p].push_back({boundary.dofs[i], boundary.dofs[j], p == 0 ? value : 0});
    return entries.map(
        [&](const auto &part) { return linalg::congruence(part, t, subdomain.matrix.size()); });
  }

  Split<Matrix> energy_block(const Triplets &matrix, const LocalBasis &basis,
                             const LocalBasis::Block &block) const
  {
    std::vector<int> places(subdomain.dofs.size(), -1);
    std::iota(places.begin(), places.begin() + n_interior(), 0);
    for (int k = 0; k < block.size(); ++k)
      places[n_interior() + basis.function(block, k)] = n_interior() + k;
    return Partitioned(matrix, n_interior(), [&](int i) { return places[i]; })
        .complement(interior, n_interior(), block.size(), [](int, const auto &) {});
  }

  Matrix inverse_block(const LocalBasis::Block &block) const
  {
    const int first = n_interior() + block.first_dual;
    std::vector<Triplet> units(block.n_dual);
    for (int j = 0; j < block.n_dual; ++j)
      units[j] = {first + j, j, 1.0};
    Matrix result(block.n_dual, block.n_dual);
    solve_columns(neumann, n_interior() + n_dual, units, block.n_dual, [&](int j, const auto &x) {
      std::copy_n(x.real() + first, block.n_dual, result.column(j));
    });
    return result;
  }

  std::vector<int> interior_dofs;
  Partitioned blocks; ///< of the subdomain's matrix, into interior and boundary
  mutable linalg::SplitFactor interior, neumann; ///< their solves use scratch space
  int n_dual = 0;
};

} // namespace

std::unique_ptr<Substructure> make_sparse_substructure(const Subdomain &subdomain,
                                                       const Interface::Boundary &boundary,
                                                       const Options &options)
{
  return std::make_unique<SparseSubstructure>(subdomain, boundary, options);
}

} // namespace curlew::bddc
