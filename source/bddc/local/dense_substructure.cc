#include "condensation.h"

#include <curlew/linalg/dense.h>

#include <algorithm>

namespace curlew::bddc {
namespace {

using linalg::Matrix;
using linalg::MatrixView;
using linalg::Split;
using linalg::SplitSpan;

Matrix diagonal_block(MatrixView k, const LocalBasis &basis, const LocalBasis::Block &block)
{
  Matrix result(block.size(), block.size());
  for (int j = 0; j < block.size(); ++j)
    for (int i = j; i < block.size(); ++i)
      result(i, j) = k(basis.function(block, i), basis.function(block, j));
  return result;
}

std::vector<double> diagonal_moduli(const Split<MatrixView> &a)
{
  std::vector<double> moduli(a.real().rows);
  for (int j = 0; j < std::ssize(moduli); ++j)
    moduli[j] = a.is_complex() ? std::hypot(a.real()(j, j), a.imaginary()(j, j)) : a.real()(j, j);
  return moduli;
}

/// NeumannBlocks::least_pivot, or zero if the factor is out of the range of a float.
double least_pivot(std::span<const double> factor_diagonal, std::span<const double> diagonal)
{
  double least = 1;
  for (std::size_t j = 0; j < diagonal.size(); ++j) {
    const double pivot = factor_diagonal[j] * factor_diagonal[j];
    least = pivot < 1e-40 || diagonal[j] > 1e40 ? 0 : std::min(least, pivot / diagonal[j]);
  }
  return least;
}

/// The least pivot with which a factor may be rounded. A diagonal scaling may leave large
/// eigenvalues, which magnify the rounding.
double pivot_for_single_precision(const Options &options)
{
  return has_diagonal_scaling(options) ? 1e-8 : linalg::least_pivot_for_single_precision;
}

class DenseSubstructure : public Substructure {
public:
  DenseSubstructure(const Subdomain &part, const Interface::Boundary &shared,
                    const Options &options)
      : Substructure(part, shared, options), single_precision(options.single_precision),
        updatable(options.updatable), needed_pivot(pivot_for_single_precision(options)),
        condensation(part, shared)
  {
  }

  void condense(const SplitSpan &x, Workspace &workspace) const override
  {
    condensation.condense(x, workspace);
  }

  void recover(const SplitSpan &x, Workspace &workspace) const override
  {
    condensation.recover(x, workspace);
  }

  void add_schur_product(const Split<double *> &x, const Split<double *> &y,
                         Workspace &workspace) const override
  {
    condensation.add_product(x, y, workspace);
  }

  NeumannBlocks factor(const NeumannProblem &problem, const Wanted &wanted,
                       Workspace &workspace) override
  {
    const LocalBasis &basis = problem.basis;
    const int n_dual = basis.n_dual, n_primal = basis.n_primal();
    const Split<MatrixView> k = neumann_matrix(problem, wanted, workspace);
    const Split<MatrixView> l = linalg::block(k, 0, 0, n_dual, n_dual);

    NeumannBlocks result;
    result.energy.resize(basis.blocks.size());
    for (std::size_t b = 0; b < basis.blocks.size(); ++b)
      if (wanted.energy(b) && basis.blocks[b].n_dual > 0)
        result.energy[b] =
            k.map([&](MatrixView part) { return diagonal_block(part, basis, basis.blocks[b]); });

    const std::vector<double> diagonal = diagonal_moduli(l);
    if (!linalg::eliminate(k, n_dual))
      break_down();
    count_flops(linalg::elimination_flops(n_dual, n_primal) + 1.0 * n_primal * n_dual * n_dual);
    result.coarse = k.map(
        [&](MatrixView part) { return Matrix(part.block(n_dual, n_dual, n_primal, n_primal)); });

    // Below L stands B = K_primal,dual L^-T, and the coarse basis is -(B L^-1)^T.
    Split<Matrix> &transposed = workspace.panel;
    transposed.set_parts(k.n_parts());
    for (int p = 0; p < k.n_parts(); ++p) {
      transposed[p].reset(n_primal, n_dual);
      for (int j = 0; j < n_dual; ++j)
        std::transform(&k[p](n_dual, j), &k[p](n_dual, j) + n_primal, transposed[p].column(j),
                       std::negate());
    }
    linalg::solve_triangular(transposed, l);

    result.least_pivot = single_precision ? least_pivot(diagonal_moduli(l), diagonal) : 0;
    const auto precision =
        result.least_pivot >= needed_pivot ? linalg::Precision::single : linalg::Precision::full;
    if (!sums_parts) {
      neumann.pack(l, precision);
      set_coarse_basis(transposed, precision);
    }

    if (!wanted.examined.empty()) {
      result.inverse = inverse_blocks(l.real(), basis, wanted, workspace);
      result.coarse_basis.assign(transposed.real());
    }
    return result;
  }

  void settle() override { condensation.release(); }

  void solve_neumann(const Split<double *> &dual, Workspace &) const override
  {
    neumann.solve(dual);
  }

  double flops() const override { return operations; }

  double bytes_per_iteration() const override
  {
    return static_cast<double>(condensation.bytes_per_product() + neumann.bytes() +
                               2 * linalg::bytes(coarse_basis()));
  }

private:
  bool factor_interior(Workspace &workspace) override
  {
    if (subdomain.dofs.empty())
      return true;
    const bool succeeds = condensation.factor(matrix_to_factor(workspace), workspace);
    count_flops(condensation.flops());
    // Air with a potential is the same at every update.
    const bool is_nodal_air = !subdomain.roles.empty() && subdomain.edges.empty();
    if ((!updatable || is_nodal_air) && !sums_parts)
      condensation.forget_ordering();
    return succeeds;
  }

  void count_flops(double real_flops)
  {
    operations += (is_complex() && !sums_parts ? 4 : 1) * real_flops;
  }

  Split<MatrixView> neumann_matrix(const NeumannProblem &problem, const Wanted &wanted,
                                   Workspace &workspace)
  {
    if (subdomain.dofs.empty())
      return {};
    if (!condensation.has_schur(workspace))
      matrix_changed();
    prepare_interior(workspace);
    if (!wanted.examined.empty() && !sums_parts) // constraints may change the basis
      condensation.hold(workspace);
    const Split<MatrixView> schur = condensation.take_schur(workspace);
    for (const auto &[i, j, value] : problem.perturbation) {
      schur.real()(i, j) += value;
      if (i != j)
        schur.real()(j, i) += value;
    }
    workspace.transformed.set_parts(schur.n_parts());
    for (int p = 0; p < schur.n_parts(); ++p)
      linalg::congruence(workspace.transformed[p], schur[p], problem.basis.functions,
                         workspace.panel.real());
    return workspace.transformed;
  }

  std::vector<Matrix> inverse_blocks(MatrixView l, const LocalBasis &basis, const Wanted &wanted,
                                     Workspace &workspace)
  {
    Matrix &w = workspace.schur.real();
    linalg::invert_transpose(w, l);
    count_flops(linalg::elimination_flops(l.rows, 0));
    std::vector<Matrix> blocks(basis.blocks.size());
    for (std::size_t b = 0; b < blocks.size(); ++b)
      if (wanted.inverse(b)) {
        const int first = basis.blocks[b].first_dual, n = basis.blocks[b].n_dual;
        blocks[b].reset(n, n);
        linalg::add_gram(blocks[b], w.view().block(first, first, n, l.rows - first));
      }
    return blocks;
  }

  bool single_precision, updatable;
  double needed_pivot;

  Condensation condensation;
  linalg::PackedCholesky neumann;
  double operations = 0;
};

} // namespace

std::unique_ptr<Substructure> make_dense_substructure(const Subdomain &subdomain,
                                                      const Interface::Boundary &boundary,
                                                      const Options &options)
{
  return std::make_unique<DenseSubstructure>(subdomain, boundary, options);
}

} // namespace curlew::bddc
