// Solves -u'' = 1 on (0, 1) with fixed ends. Linear elements give the exact u = x (1 - x) / 2 at
// their nodes.

#include <curlew/bddc/solver.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace {

using namespace curlew;

constexpr int n = 4; ///< the cells of each half, and its unknowns
constexpr double h = 0.5 / n;

/// The left half has the nodes 1 to n, and the right one has the nodes n to 2 n - 1.
bddc::Subdomain half(bool is_left)
{
  bddc::Subdomain subdomain;
  subdomain.id = is_left ? 0 : 1;
  subdomain.dofs.resize(n);
  std::iota(subdomain.dofs.begin(), subdomain.dofs.end(), is_left ? 1 : n);
  subdomain.constant.assign(n, 1);

  linalg::IndexLists cells;
  for (int node = 1; node < n; ++node)
    cells.append(std::array{node - 1, node});
  cells.append(std::array{is_left ? 0 : n - 1, -1}); // the cell at the fixed end

  const linalg::Assembler assembler(cells, n);
  const std::array stiffness{1 / h, -1 / h, -1 / h, 1 / h};
  subdomain.matrix = assembler.zero_matrix();
  for (int cell = 0; cell < n; ++cell)
    assembler.add(subdomain.matrix, cell, stiffness.data(), 2);
  return subdomain;
}

double largest_error()
{
  const std::array halves{half(true), half(false)};
  bddc::SubdomainVectors load(2, std::vector(n, h)), u;
  load[0].back() = load[1].front() = h / 2;
  bddc::Solver(MPI_COMM_SELF, halves).solve(load, u, {.tolerance = 1e-12});

  double error = 0;
  for (int side = 0; side < 2; ++side)
    for (int dof = 0; dof < n; ++dof) {
      const double x = h * static_cast<double>(halves[side].dofs[dof]);
      error = std::max(error, std::abs(u[side][dof] - x * (1 - x) / 2));
    }
  return error;
}

} // namespace

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  const double error = largest_error();
  MPI_Finalize();
  return error < 1e-10 ? 0 : 1;
}
