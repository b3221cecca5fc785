#include "rotor_sketch.h"

#include <curlew/mesh/distances.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::vector_potential {
namespace {

/// The field of the rotors' currents is cut off at this share of their radius.
constexpr double margin_of_rotors = 0.25;

/// A steady A has no gradient part that could be the electric potential. A mass term for this share
/// of the speed gives it one, and is too weak to change the rest.
constexpr double rate_for_potential = 1e-3;

/// The first rank may take half of its machine's memory. The bytes are those of the entries and of
/// the fill of a nested dissection.
bool has_room_for_factors(const Discretisation &on, double unknowns)
{
  const double fill =
      on.mesh.kinds.is_section() ? 100 * std::log2(1 + unknowns) : 6000 + 300 * std::cbrt(unknowns);
  const double bytes = (on.device.regime == device::Regime::harmonic ? 2 : 1) * fill * unknowns;
  return parallel::any(on.comm(), parallel::rank(on.comm()) == 0 &&
                                      2 * bytes < mesh::total_memory_in_bytes(MPI_COMM_SELF));
}

std::vector<int> cells_near_rotors(const Discretisation &on)
{
  const mesh::Mesh &mesh = on.mesh;
  std::vector<bool> turns(on.media.size());
  for (int m = 0; m < on.media.size(); ++m)
    turns[m] = on.device.turns(m);
  double radius = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const motion::Spin &spin = on.device.spins[mesh.materials[cell]]; spin.drives_currents)
      radius =
          std::max(radius, norm(spin.velocity(mesh.centre(cell))) / norm(spin.angular_velocity));
  const double margin = margin_of_rotors * parallel::max(mesh.comm, radius);
  const std::vector<double> distances = mesh::distances_from(mesh, turns, margin);
  std::vector<int> cells;
  std::ranges::copy_if(on.space.cells(), std::back_inserter(cells), [&](int cell) {
    return std::ranges::any_of(mesh.carriers_of(cell),
                               [&](int node) { return distances[node] < margin; });
  });
  return cells;
}

void add_cell_entries(const Discretisation &on, const fem::CellValues &values,
                      std::span<const std::unique_ptr<motion::Stabilisation>> stabilisations,
                      bool is_steady, solvers::Remainder::Sketch &sketch)
{
  const int cell = values.cell(), m = on.mesh.materials[cell], n = values.n_functions();
  const motion::Spin &spin = on.device.spins[m];
  const double rate = is_steady ? rate_for_potential * norm(spin.angular_velocity) : 0;
  const std::span<const int> dofs = on.space.cell_dofs(cell);
  const auto signs = on.space.cell_signs(cell);
  std::vector<materials::Conductivity> sigma(values.n_points());
  for (int q = 0; q < values.n_points(); ++q)
    sigma[q] = on.media.conductivity(m, on.media.site(values, q));
  std::vector<double> column;
  std::vector<Vector3> A, E, J(sigma.size());
  const auto add_column = [&](int j, std::vector<linalg::Triplet> &entries) {
    for (const auto &stabilisation : stabilisations)
      stabilisation->integrate_likeness(values, E, column);
    for (int i = 0; i < n; ++i)
      if (dofs[i] >= 0 && column[i] != 0)
        entries.push_back({dofs[i], dofs[j], signs[i] * column[i]});
    column.assign(n, 0.0);
  };
  const int s = on.space.subdomain_of(cell);
  column.assign(n, 0.0);
  for (int j = 0; j < n; ++j) {
    if (dofs[j] < 0)
      continue;
    column[j] = signs[j];
    values.values(column, A);
    values.curls(column, E);
    column[j] = 0;
    for (int q = 0; q < values.n_points(); ++q) {
      E[q] = cross(spin.velocity(values.point(q)), E[q]) - rate * A[q];
      J[q] = -1 * sigma[q].current_density(E[q]);
    }
    values.integrate_values(J, column);
    add_column(j, sketch.constant[s]);
    if (!is_steady) {
      std::ranges::transform(A, E.begin(), [](const Vector3 &a) { return -1 * a; });
      add_column(j, sketch.by_rate[s]);
    }
  }
}

} // namespace

solvers::Remainder::Sketch
sketch_rotors(const Discretisation &on,
              std::span<const std::unique_ptr<motion::Stabilisation>> stabilisations,
              bool is_steady)
{
  const fem::Space &space = on.space;
  const solvers::Remainder::Sketch::Entries none(space.n_subdomains());
  solvers::Remainder::Sketch sketch{none, none, space.zero_vectors()};
  const std::vector<int> cells = cells_near_rotors(on);
  const double unknowns = parallel::sum(on.comm(), static_cast<double>(cells.size())) *
                          static_cast<double>(space.n_dofs()) /
                          static_cast<double>(on.mesh.sizes.cells);
  const bool fits = has_room_for_factors(on, unknowns);
  on.context.log.info(
      "  The rotation slows the solver. About {:.0f} unknowns near the rotors {}.", unknowns,
      fits ? "are factored to help it" : "are too many for the memory of the first rank");
  if (!fits)
    return sketch;

  fem::CellValues values(space);
  parallel::collectively(on.comm(), [&] {
    for (const int cell : cells) {
      const int s = space.subdomain_of(cell);
      for (const int dof : space.cell_dofs(cell))
        if (dof >= 0)
          sketch.is_near[s][dof] = 1;
      if (on.device.turns(on.mesh.materials[cell])) {
        values.reinit(cell);
        add_cell_entries(on, values, stabilisations, is_steady, sketch);
      }
    }
  });
  return sketch;
}

} // namespace curlew::physics::vector_potential
