#include "kernel.h"

#include <curlew/fem/discrete_gradient.h>
#include <curlew/linalg/dense.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <cmath>
#include <utility>

namespace curlew::physics::curl_curl {
namespace {

using coils::Flow, coils::Potential;

/// Makes a conductor of the cells. Its electrodes are all that they share with other cells or with
/// the fixed boundary.
coils::Conductor enclosed_region(const fem::Space &edges, const std::vector<bool> &is_inside,
                                 const input::Location &location)
{
  const mesh::Mesh &mesh = edges.mesh();
  coils::Conductor region{location, {}};
  mesh::EntitySets border(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (is_inside[cell]) {
      region.cells.push_back(cell);
      border[cell] = edges.fixed(cell);
    } else
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        if (!is_cap(mesh, cell, face))
          border[cell].add_face(face);
  region.pieces = mesh::connected_components(mesh, region.cells);
  region.electrodes = mesh::closure(mesh, std::move(border));
  return region;
}

/// sum += factor term, in the cells of the term.
void accumulate(Potential &sum, double factor, const Potential &term)
{
  for (const int cell : term.cells()) {
    const std::span<const double> values = term.nodal_values(cell);
    const std::span<double> sums = sum.nodal_values(cell);
    for (std::size_t node = 0; node < values.size(); ++node)
      sums[node] += factor * values[node];
  }
}

} // namespace

Kernel::Kernel(const fem::Space &edge_space, const std::vector<bool> &is_inside,
               coils::Conductivity weight, const input::Location &location,
               const solvers::LinearOptions &solver)
    : edges(edge_space), sigma(std::move(weight)),
      region(enclosed_region(edges, is_inside, location)),
      problem(edges.mesh(), edges.order(), region, sigma, solver),
      cuts(mesh::cohomology(edges.mesh(), region.cells, region.electrodes))
{
  if (cuts.size() > max_cuts)
    cuts.clear();
}

Potential Kernel::cancel(const Flow &J)
{
  Potential p = problem.solve(J);
  if (cuts.empty())
    return p;
  const std::vector<double> currents = net_currents(plus_weighted_gradient(J, p));
  if (is_round_off(currents, J))
    return p;

  const Potential jumps = opposing_jumps(currents);
  p = problem.solve(plus_weighted_gradient(J, jumps));
  accumulate(p, 1, jumps);
  return p;
}

Flow Kernel::plus_weighted_gradient(Flow J, Potential p) const
{
  return coils::plus(std::move(J), coils::times_conductivity(gradient(std::move(p)), sigma));
}

bddc::SubdomainVectors Kernel::gradient_of(const Potential &p) const
{
  const std::vector<fem::CellGradient> gradients = fem::cell_gradients(edges);
  fem::Field field = edges.zero_field();
  std::vector<double> coefficients;
  for (const int cell : p.cells()) {
    coefficients.resize(edges.element(cell).size());
    gradients[edges.element_index(cell)].apply(p.nodal_values(cell), coefficients);
    edges.scatter(field, cell, coefficients);
  }
  return std::move(field.free);
}

std::vector<double> Kernel::net_currents(const Flow &J) const
{
  std::vector<double> currents;
  currents.reserve(cuts.size());
  for (const mesh::Cut &cut : cuts)
    currents.push_back(
        inner_product(lagrange(), J, gradient(coils::potential_of(lagrange(), cut))));
  return currents;
}

bool Kernel::is_round_off(std::span<const double> currents, const Flow &J) const
{
  const double square = inner_product(lagrange(), J, J);
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    const Flow field = gradient(coils::potential_of(lagrange(), cuts[c]));
    if (std::abs(currents[c]) > coils::ConductionProblem::round_off *
                                    std::sqrt(square * inner_product(lagrange(), field, field)))
      return false;
  }
  return true;
}

Potential Kernel::opposing_jumps(std::span<const double> currents)
{
  if (!conductances)
    factor_conductances();
  const int n_cuts = static_cast<int>(cuts.size());
  linalg::Matrix voltages(1, n_cuts);
  for (int c = 0; c < n_cuts; ++c)
    voltages(0, c) = -currents[c];
  linalg::solve_triangular_transposed(voltages, *conductances);
  linalg::solve_triangular(voltages, *conductances);

  Potential jumps(lagrange(), region.cells);
  for (int c = 0; c < n_cuts; ++c)
    accumulate(jumps, voltages(0, c), coils::potential_of(lagrange(), cuts[c]));
  return jumps;
}

void Kernel::factor_conductances()
{
  const int n_cuts = static_cast<int>(cuts.size());
  linalg::Matrix &matrix = conductances.emplace(n_cuts, n_cuts);
  for (int j = 0; j < n_cuts; ++j) {
    const std::vector<double> currents =
        net_currents(coils::times_conductivity(gradient(problem.driven_by(cuts[j])), sigma));
    for (int i = j; i < n_cuts; ++i)
      matrix(i, j) = currents[i];
  }
  if (!linalg::cholesky(matrix))
    throw BreakdownError(region.location.describe() +
                         ": round-off hides the gradient part of u, as the small values of Beta "
                         "differ too much.\nSet the smallest to 0, or raise them.");
}

} // namespace curlew::physics::curl_curl
