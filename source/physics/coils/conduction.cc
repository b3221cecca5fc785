#include "conduction.h"

#include <curlew/fem/system.h>
#include <curlew/linalg/vectors.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::physics::coils {
namespace {

/// The attainable residual grows with a conductor's length in cells. Up to this relative
/// divergence, the solve for the field is not disturbed.
constexpr double acceptable_divergence = 1e-9;

/// The closure of the electrodes, and one vertex of each piece that has none.
mesh::EntitySets grounded_entities(const mesh::Mesh &mesh, const Conductor &conductor)
{
  const std::vector<int> is_grounded = pieces_that_touch(mesh, conductor, conductor.electrodes);
  mesh::EntitySets grounded = std::ranges::count(is_grounded, 1) > 0
                                  ? mesh::closure(mesh, conductor.electrodes)
                                  : conductor.electrodes;
  for (std::size_t i = 0; i < conductor.cells.size(); ++i) {
    const int cell = conductor.cells[i], piece = conductor.pieces.member_components[i];
    for (int vertex = 0; is_grounded[piece] == 0 && !conductor.pieces.is_twisted[piece] &&
                         vertex < mesh.reference(cell).n_vertices;
         ++vertex)
      if (mesh.periodicity.common_id(mesh.vertex_ids[mesh.carriers_of(cell)[vertex]]) ==
          conductor.pieces.lowest_vertices[piece])
        grounded[cell].add_vertex(vertex);
  }
  return grounded;
}

fem::Space potential_space(const mesh::Mesh &mesh, int order, const Conductor &conductor)
{
  std::vector<bool> support(mesh.n_cells());
  for (const int cell : conductor.cells)
    support[cell] = true;
  return {mesh, fem::Basis::lagrange(order), grounded_entities(mesh, conductor), support};
}

std::vector<bddc::Subdomain> conductance_matrices(const fem::Space &lagrange,
                                                  const Conductivity &sigma)
{
  const auto coefficients = [&](const fem::CellValues &values, fem::CellCoefficients &cell) {
    if (!sigma)
      return cell.alpha.push_back(1);
    sample_conductivity(values.n_points(), std::bind_front(std::cref(sigma), std::cref(values)),
                        cell.alpha, cell.alpha_tensor);
  };
  return fem::assemble_system(lagrange, {}, coefficients, {}, lagrange.zero_field()).subdomains;
}

} // namespace

int Conductor::piece_of(int cell) const
{
  const auto place = std::ranges::lower_bound(cells, cell);
  return place != cells.end() && *place == cell ? pieces.member_components[place - cells.begin()]
                                                : -1;
}

std::vector<double> inner_products(const fem::Space &lagrange, const Flow &a, const Flow &b,
                                   const Conductor &conductor)
{
  return inner_products(lagrange, a, b, conductor.pieces.count(),
                        [&](int cell) { return conductor.piece_of(cell); });
}

std::vector<int> pieces_that_touch(const mesh::Mesh &mesh, const Conductor &conductor,
                                   const mesh::EntitySets &faces)
{
  std::vector<int> touches(conductor.pieces.count());
  for (std::size_t i = 0; i < conductor.cells.size(); ++i)
    if (!faces[conductor.cells[i]].empty())
      touches[conductor.pieces.member_components[i]] = 1;
  parallel::reduce(mesh.comm, std::span(touches), MPI_MAX);
  return touches;
}

void sample_conductivity(int n_points, const std::function<materials::Conductivity(int q)> &sigma,
                         std::vector<double> &scalars, std::vector<fem::SymmetricTensor> &tensors)
{
  bool is_isotropic = true;
  for (int q = 0; q < n_points; ++q) {
    const materials::Conductivity sample = sigma(q);
    is_isotropic = is_isotropic && sample.is_isotropic();
    scalars.push_back(sample.greatest());
    tensors.push_back(sample.tensor());
  }
  if (is_isotropic)
    tensors.clear();
  else
    scalars.clear();
  fem::merge_if_equal(scalars);
  fem::merge_if_equal(tensors);
}

Flow times_conductivity(Flow flow, Conductivity sigma)
{
  if (!sigma)
    return flow;
  return {std::move(flow.cells), [field = std::move(flow.density), sigma = std::move(sigma)](
                                     const fem::CellValues &values, std::span<Vector3> J) {
            field(values, J);
            for (int q = 0; q < values.n_points(); ++q)
              J[q] = sigma(values, q).current_density(J[q]);
          }};
}

ConductionProblem::ConductionProblem(const mesh::Mesh &mesh, int order, const Conductor &conductor,
                                     Conductivity conductivity,
                                     const solvers::LinearOptions &field_solver)
    : subject(conductor.location), sigma(std::move(conductivity)),
      lagrange(potential_space(mesh, order, conductor)),
      subdomains(conductance_matrices(lagrange, sigma)), interface(mesh.comm, subdomains)
{
  options.method = field_solver.method;
  options.factorization = field_solver.factorization;
  options.factorization_location = field_solver.factorization_location;
  if (conductor.barrier)
    across_barrier = with_jump(*conductor.barrier, round_off);
}

Potential ConductionProblem::solve(const Flow &flow, double tolerance)
{
  Potential p = cancel_divergence(flow, tolerance);
  cancel_current_through_barrier(flow, p);
  return p;
}

// The steady current through the barrier is orthogonal to grad p, so the flow alone tells how much
// of it is needed.
void ConductionProblem::cancel_current_through_barrier(const Flow &flow, Potential &p) const
{
  if (!across_barrier)
    return;
  const Flow E = gradient(*across_barrier);
  add(p,
      -inner_product(lagrange, flow, E) / inner_product(lagrange, times_conductivity(E, sigma), E),
      *across_barrier);
}

Potential ConductionProblem::cancel_divergence(const Flow &flow, double tolerance)
{
  const auto outflows_of = [](const fem::CellValues &values, std::span<const Vector3> J,
                              std::span<double> outflows) {
    values.integrate_gradients(J, outflows);
  };
  return cancel_outflows(flow, outflows_of, tolerance);
}

Potential ConductionProblem::quadrature_error(const Flow &flow)
{
  fem::CellValues finer(lagrange, lagrange.quadrature_degree() + 2);
  std::vector<Vector3> opposite;
  const auto outflows_of = [&](const fem::CellValues &values, std::span<const Vector3> J,
                               std::span<double> outflows) {
    finer.reinit(values.cell());
    opposite.resize(finer.n_points());
    flow.density(finer, opposite);
    for (Vector3 &density : opposite)
      density = -1 * density;
    values.integrate_gradients(J, outflows);
    finer.integrate_gradients(opposite, outflows);
  };
  return cancel_outflows(flow, outflows_of, 1e-6);
}

Potential ConductionProblem::cancel_outflows(const Flow &flow, const Outflows &outflows_of,
                                             double tolerance)
{
  // (sigma grad p, grad q) = -(J, grad q)
  bddc::SubdomainVectors load = lagrange.zero_vectors();
  std::vector<double> outflows;
  double squares = 0;
  for_each_cell(lagrange, flow, [&](const fem::CellValues &values, std::span<const Vector3> J) {
    outflows.assign(values.n_functions(), 0.0);
    outflows_of(values, J, outflows);
    lagrange.add(load, values.cell(), outflows);
    for (const double outflow : outflows)
      squares += outflow * outflow;
  });
  linalg::scale(load, -1);

  fem::Field p = lagrange.zero_field();
  solve_system(load, std::sqrt(parallel::sum(lagrange.comm(), squares)), tolerance, p.free);
  Potential potential(lagrange, {lagrange.cells().begin(), lagrange.cells().end()});
  for (const int cell : lagrange.cells())
    lagrange.gather(p, cell, potential.nodal_values(cell));
  return potential;
}

Potential ConductionProblem::with_jump(const mesh::Cut &cut, double tolerance)
{
  const Potential jump = potential_of(lagrange, cut);
  Potential potential = cancel_divergence(times_conductivity(gradient(jump), sigma), tolerance);
  add(potential, 1, jump);
  return potential;
}

Potential ConductionProblem::driven_by(const mesh::Cut &cut, double tolerance)
{
  Potential potential = with_jump(cut, tolerance);
  cancel_current_through_barrier(times_conductivity(gradient(potential_of(lagrange, cut)), sigma),
                                 potential);
  return potential;
}

void ConductionProblem::solve_system(const bddc::SubdomainVectors &load, double scale,
                                     double tolerance, bddc::SubdomainVectors &solution)
{
  bddc::SubdomainVectors assembled = load;
  interface.assemble(assembled);
  const double divergence = std::sqrt(std::abs(linalg::dot(lagrange.comm(), load, assembled)));
  if (divergence <= tolerance * scale)
    return;
  if (!solver)
    solver.emplace(lagrange.comm(), subdomains, options);
  const linalg::Convergence convergence =
      solver->solve(load, solution, {.tolerance = tolerance * scale / divergence});
  n_iterations += convergence.iterations;

  const double left = convergence.relative_residual * divergence / scale;
  if (!(left <= std::max(tolerance, acceptable_divergence)))
    throw ConvergenceError(fmt::format(
        "{}: the solve for the current's path did not converge: {:.2e} of its divergence is left "
        "after {} iterations.\nImprove the flattest cells there, lessen the contrast in the "
        "conductivity, or set Solver/Method = direct.",
        subject.describe(), left, convergence.iterations));
}

} // namespace curlew::physics::coils
