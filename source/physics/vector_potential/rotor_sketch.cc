#include "rotor_sketch.h"

#include <curlew/mesh/distances.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::vector_potential {
namespace {

/// The factors of so many unknowns take some gigabytes.
constexpr double most_in_space = 1e5, most_in_section = 1e6;

/// The field of the rotors' currents is cut off at this share of their radius.
constexpr double margin_of_rotors = 0.25;

/// A steady A has no gradient part that could be the electric potential. A mass term for this share
/// of the speed gives it one, and is too weak to change the rest.
constexpr double rate_for_potential = 1e-3;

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
                      bool is_steady, std::vector<linalg::Triplet> &entries)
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
  std::vector<Vector3> A, B, J(sigma.size());
  for (int j = 0; j < n; ++j) {
    column.assign(n, 0.0);
    column[j] = signs[j];
    values.values(column, A);
    values.curls(column, B);
    for (int q = 0; q < values.n_points(); ++q)
      J[q] = sigma[q].current_density(rate * A[q] - cross(spin.velocity(values.point(q)), B[q]));
    column[j] = 0;
    values.integrate_values(J, column);
    for (const auto &stabilisation : stabilisations)
      stabilisation->integrate_likeness(values, B, column);
    for (int i = 0; i < n; ++i)
      if (dofs[i] >= 0 && dofs[j] >= 0)
        entries.push_back({dofs[i], dofs[j], signs[i] * column[i]});
  }
}

} // namespace

solvers::Remainder::Sketch
sketch_rotors(const Discretisation &on,
              std::span<const std::unique_ptr<motion::Stabilisation>> stabilisations,
              bool is_steady)
{
  const fem::Space &space = on.space;
  solvers::Remainder::Sketch sketch{std::vector<std::vector<linalg::Triplet>>(space.n_subdomains()),
                                    space.zero_vectors()};
  const std::vector<int> cells = cells_near_rotors(on);
  const double unknowns = parallel::sum(on.comm(), static_cast<double>(cells.size())) *
                          static_cast<double>(space.n_dofs()) /
                          static_cast<double>(on.mesh.sizes.cells);
  const bool fits = unknowns <= (on.mesh.kinds.is_section() ? most_in_section : most_in_space);
  on.context.log.info("  The rotation slows the solver. About {:.0f} unknowns near the rotors {}.",
                      unknowns, fits ? "are factored to help it" : "are too many to be factored");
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
        add_cell_entries(on, values, stabilisations, is_steady, sketch.entries[s]);
      }
    }
  });
  return sketch;
}

} // namespace curlew::physics::vector_potential
