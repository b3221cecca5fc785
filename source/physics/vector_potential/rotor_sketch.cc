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

using Stabilisations = std::span<const std::unique_ptr<motion::Stabilisation>>;

/// Whether the factors fit into half of the memory of the ranks' machines. `fill` estimates the
/// bytes per unknown, for the entries and the fill of a nested dissection.
bool has_room_for_factors(const Discretisation &model, double unknowns, Fidelity fidelity)
{
  const double fill = model.mesh.kinds.is_section() ? 100 * std::log2(1 + unknowns)
                                                    : 6000 + 300 * std::cbrt(unknowns);
  const double bytes = (model.device.regime == device::Regime::harmonic ? 2 : 1) *
                       (fidelity == Fidelity::exact ? 4 : 1) * fill * unknowns;
  return 2 * bytes < mesh::total_memory_in_bytes(model.comm());
}

std::vector<int> cells_near_rotors(const Discretisation &model)
{
  const mesh::Mesh &mesh = model.mesh;
  std::vector<bool> turns(model.media.size());
  for (int m = 0; m < model.media.size(); ++m)
    turns[m] = model.device.turns(m);
  double radius = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const motion::Spin &spin = model.device.spins[mesh.materials[cell]]; spin.drives_currents)
      radius =
          std::max(radius, norm(spin.velocity(mesh.centre(cell))) / norm(spin.angular_velocity));
  const double margin = margin_of_rotors * parallel::max(mesh.comm, radius);
  const std::vector<double> distances = mesh::distances_from(mesh, turns, margin);
  std::vector<int> cells;
  std::ranges::copy_if(model.space.cells(), std::back_inserter(cells), [&](int cell) {
    return std::ranges::any_of(mesh.carriers_of(cell),
                               [&](int node) { return distances[node] < margin; });
  });
  return cells;
}

/// Adds a cell's matrix. Its first block of unknowns is A, and the others start at `first_field`.
void add_entries(const fem::Space &space, int cell, const linalg::Matrix &matrix, int n_dofs,
                 int first_field, std::vector<linalg::Triplet> &entries)
{
  const std::span<const int> dofs = space.cell_dofs(cell);
  const auto signs = space.cell_signs(cell);
  const int n = static_cast<int>(dofs.size());
  const auto number = [&](int i) {
    return dofs[i % n] + (i < n ? 0 : first_field + i / n - 1) * n_dofs;
  };
  for (int j = 0; j < matrix.columns(); ++j)
    for (int i = 0; i < matrix.rows(); ++i)
      if (dofs[i % n] >= 0 && dofs[j % n] >= 0 && matrix(i, j) != 0)
        entries.push_back({number(i), number(j), signs[i % n] * signs[j % n] * matrix(i, j)});
}

/// Gives a cell's two matrices of a sketch: the constant one, and the one that the rate multiplies.
/// Both include the likenesses of these stabilisations.
std::array<linalg::Matrix, 2> motional_matrices(const Discretisation &model,
                                                const fem::CellValues &values,
                                                Stabilisations stabilisations, bool is_steady)
{
  const int m = model.mesh.materials[values.cell()], n = values.n_functions();
  const motion::Spin &spin = model.device.spins[m];
  const double rate = is_steady ? rate_for_potential * norm(spin.angular_velocity) : 0;
  std::vector<materials::Conductivity> sigma(values.n_points());
  for (int q = 0; q < values.n_points(); ++q)
    sigma[q] = model.media.conductivity(m, model.media.site(values, q));

  std::array<linalg::Matrix, 2> matrices;
  auto &[constant, by_rate] = matrices;
  constant.reset(n, n);
  by_rate.reset(n, n);
  std::vector<double> unit;
  std::vector<Vector3> A, B, E(sigma.size()), J(sigma.size());
  for (int j = 0; j < n; ++j) {
    unit.assign(n, 0.0);
    unit[j] = 1;
    values.values(unit, A);
    values.curls(unit, B);
    for (int q = 0; q < values.n_points(); ++q) {
      E[q] = cross(spin.velocity(values.point(q)), B[q]) - rate * A[q];
      J[q] = -1 * sigma[q].current_density(E[q]);
    }
    values.integrate_values(J, {&constant(0, j), unit.size()});
    for (const auto &stabilisation : stabilisations)
      stabilisation->integrate_likeness(values, E, {&constant(0, j), unit.size()});
    if (is_steady)
      continue;
    std::ranges::transform(A, E.begin(), [](const Vector3 &a) { return -1 * a; });
    for (const auto &stabilisation : stabilisations)
      stabilisation->integrate_likeness(values, E, {&by_rate(0, j), unit.size()});
  }
  return matrices;
}

} // namespace

std::optional<solvers::Remainder::Sketch> sketch_rotors(const Discretisation &model,
                                                        Stabilisations stabilisations,
                                                        Fidelity fidelity, bool is_steady)
{
  const fem::Space &space = model.space;
  const bool is_exact = fidelity == Fidelity::exact;
  const std::vector<int> cells = cells_near_rotors(model);
  const double unknowns = parallel::sum(model.comm(), static_cast<double>(cells.size())) *
                          static_cast<double>(space.n_dofs()) /
                          static_cast<double>(model.mesh.sizes.cells);
  const bool fits = has_room_for_factors(model, unknowns, fidelity);
  model.context.log.info(
      "  The rotation {}slows the solver. About {:.0f} unknowns near the rotors {}{}.",
      is_exact ? "still " : "", unknowns,
      fits ? "are factored" : "are too many for the memory to be factored",
      is_exact ? " with the whole stabilisation" : "");
  if (!fits)
    return std::nullopt;

  const Stabilisations exact = stabilisations.first(is_exact ? stabilisations.size() : 0),
                       likened = stabilisations.subspan(exact.size());
  const solvers::Remainder::Sketch::Entries none(space.n_subdomains());
  solvers::Remainder::Sketch sketch{1 + 2 * static_cast<int>(exact.size()), none, none,
                                    space.zero_vectors()};
  fem::CellValues values(space);
  parallel::collectively(model.comm(), [&] {
    for (const int cell : cells) {
      const int s = space.subdomain_of(cell), n_dofs = static_cast<int>(sketch.is_near[s].size());
      for (const int dof : space.cell_dofs(cell))
        if (dof >= 0)
          sketch.is_near[s][dof] = 1;
      if (!model.device.turns(model.mesh.materials[cell]))
        continue;
      values.reinit(cell);
      const auto [constant, by_rate] = motional_matrices(model, values, likened, is_steady);
      add_entries(space, cell, constant, n_dofs, 1, sketch.constant[s]);
      add_entries(space, cell, by_rate, n_dofs, 1, sketch.by_rate[s]);
      for (int k = 0; k < std::ssize(exact); ++k)
        add_entries(space, cell, exact[k]->cell_matrix(values), n_dofs, 1 + 2 * k,
                    sketch.constant[s]);
    }
  });
  return sketch;
}

} // namespace curlew::physics::vector_potential
