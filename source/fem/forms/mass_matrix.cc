#include <curlew/fem/mass_matrix.h>
#include <curlew/parallel/errors.h>

#include <cmath>

namespace curlew::fem {
namespace {

/// An assembler in which the fixed unknowns are numbered after the free ones.
linalg::Assembler assembler_for(const Space &space, int subdomain, std::span<const int> cells,
                                int n_fixed)
{
  const int n_free = static_cast<int>(space.dofs(subdomain).size());
  linalg::IndexLists lists;
  for (const int cell : cells) {
    for (const int dof : space.cell_dofs(cell))
      lists.entries.push_back(dof >= 0 ? dof : n_free - 1 - dof);
    lists.close_list();
  }
  return {std::move(lists), n_free + n_fixed};
}

/// Drops the entries that are round-off. On a brick, functions of different directions are
/// orthogonal, and their products are two thirds of the entries.
linalg::SymmetricMatrix without_zeros(const linalg::SymmetricMatrix &matrix)
{
  constexpr double round_off = 1e-15;
  const linalg::IndexLists &pattern = *matrix.pattern;
  linalg::IndexLists kept;
  std::vector<double> values;
  for (int j = 0; j < matrix.size(); ++j) {
    for (int k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const int i = pattern.entries[k];
      const double diagonals = matrix.diagonal(i) * matrix.diagonal(j);
      if (i == j || std::abs(matrix.values[k]) > round_off * std::sqrt(diagonals)) {
        kept.entries.push_back(i);
        values.push_back(matrix.values[k]);
      }
    }
    kept.close_list();
  }
  kept.entries.shrink_to_fit();
  values.shrink_to_fit();
  return {std::make_shared<linalg::IndexLists>(std::move(kept)), std::move(values)};
}

} // namespace

MassMatrix::MassMatrix(const Space &space, const std::vector<bool> &marks, const Beta &beta)
    : comm(space.comm()), matrices(space.n_subdomains())
{
  const Field zero = space.zero_field();
  CellValues cell_values(space);
  CellMatrix cell_matrix(cell_values);
  CellCoefficients coefficients;
  parallel::collectively(comm, [&] {
    for (int s = 0; s < space.n_subdomains(); ++s) {
      std::vector<int> cells;
      std::ranges::copy_if(space.cells(s), std::back_inserter(cells),
                           [&](int cell) { return marks[cell]; });
      if (cells.empty())
        continue;
      const linalg::Assembler assembler =
          assembler_for(space, s, cells, static_cast<int>(zero.fixed[s].size()));
      matrices[s] = assembler.zero_matrix();
      for (int k = 0; k < std::ssize(cells); ++k) {
        cell_values.reinit(cells[k]);
        coefficients.beta.clear();
        beta(cell_values, coefficients.beta);
        const linalg::MatrixView matrix = cell_matrix.mass(coefficients);
        apply_signs(space.cell_signs(cells[k]), matrix);
        assembler.add(matrices[s], k, matrix);
      }
      matrices[s] = without_zeros(matrices[s]);
    }
  });
}

void MassMatrix::gather(const Field &u, const Field *origin, std::size_t subdomain) const
{
  values = u.free[subdomain];
  values.insert(values.end(), u.fixed[subdomain].begin(), u.fixed[subdomain].end());
  if (origin != nullptr) {
    double *value = values.data();
    for (const bddc::SubdomainVectors *part : {&origin->free, &origin->fixed})
      for (const double entry : (*part)[subdomain])
        *value++ -= entry;
  }
}

void MassMatrix::add_product(double factor, const Field &u, const Field &origin,
                             bddc::SubdomainVectors &load) const
{
  for (std::size_t s = 0; s < matrices.size(); ++s)
    if (matrices[s].size() > 0) {
      gather(u, &origin, s);
      product.assign(values.size(), 0.0);
      matrices[s].add_product(1, values, product);
      for (std::size_t dof = 0; dof < load[s].size(); ++dof)
        load[s][dof] += factor * product[dof];
    }
}

double MassMatrix::square(const Field &u) const
{
  double sum = 0;
  for (std::size_t s = 0; s < matrices.size(); ++s)
    if (matrices[s].size() > 0) {
      gather(u, nullptr, s);
      sum += matrices[s].quadratic_form(values);
    }
  return parallel::sum(comm, sum);
}

} // namespace curlew::fem
