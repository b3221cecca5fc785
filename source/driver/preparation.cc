#include "cycles.h"
#include "memory.h"
#include "mesh_log.h"
#include "preparation.h"

#include <curlew/fem/element.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/solvers/linear_solver.h>

#include <algorithm>
#include <utility>

namespace curlew::driver {
namespace {

/// Settles `Order = auto` for a run in time, which cannot change its order on the way. Returns the
/// reason for the choice, for the log.
const char *settle_order_in_time(const mesh::Mesh &mesh, const Case &to_solve, Settings &settings,
                                 const Context &context)
{
  int &order = settings.space.order;
  if (context.resumed) {
    order = std::clamp(context.resumed->order, 1, fem::Element::max_order);
    return "that is the checkpoint's";
  }
  order = to_solve.problem->order_in_time(mesh, context);
  if (order == 1)
    return "the mesh is fine enough for it";
  if (estimate_memory(mesh, *to_solve.kind, settings) < mesh::total_memory_in_bytes(mesh.comm))
    return "order 1 would be too coarse on this mesh";
  order = 1;
  context.log.warning("Order 2 does not fit into memory, and order 1 may be off by ten per cent or "
                      "more.\nUse more machines, or a coarser mesh. Order = 1 accepts the error.");
  return "the memory allows no more";
}

/// Finds one of these materials that is mostly one cell thick. That is so if most of its cells have
/// all their vertices on cells that are of none of these materials. Collective.
std::optional<int> find_thin_body(const mesh::Mesh &mesh, std::span<const int> materials)
{
  std::vector<bool> is_body(mesh.cells_per_material.size());
  for (const int material : materials)
    is_body[material] = true;
  std::vector<char> is_outside(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!is_body[mesh.materials[cell]])
      for (const int node : mesh.carriers_of(cell))
        is_outside[node] = 1;
  mesh::combine_at_vertices(mesh, is_outside, std::bit_or());
  std::vector<GlobalIndex> spanning(is_body.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (std::ranges::all_of(mesh.carriers_of(cell),
                            [&](int node) { return is_outside[node] != 0; }))
      ++spanning[mesh.materials[cell]];
  parallel::reduce<GlobalIndex>(mesh.comm, spanning, MPI_SUM);
  for (const int material : materials)
    if (2 * spanning[material] > mesh.cells_per_material[material])
      return material;
  return std::nullopt;
}

/// Settles whether the run takes a scalar potential, if that was left to the size of the mesh. The
/// mesh must then also resolve the iron: in a plate of one layer of cells, a scalar potential errs
/// twice as much as edge elements do, however large the mesh is. Returns the material that rules it
/// out, if there is one.
std::optional<int> settle_workload(const mesh::Mesh &mesh, mesh::Workload &workload)
{
  const bool is_undecided = workload.least_nodal_unknowns > 0;
  workload = workload.settled_for(mesh.sizes);
  if (!is_undecided || !workload.has_scalar_potential || !workload.are_bodies_nodal)
    return std::nullopt;
  const std::optional<int> thin = find_thin_body(mesh, workload.distinct_materials);
  workload.has_scalar_potential = !thin;
  return thin;
}

} // namespace

mesh::Mesh prepare_mesh(MPI_Comm comm, const Case &to_solve, Settings &settings,
                        const Context &context, IfTooLarge if_too_large)
{
  results::Log &log = context.log;
  solvers::check_factorization(settings.solver);
  mesh::Mesh mesh = mesh::make_mesh(comm, settings.mesh);
  // The best size of the subdomains depends on the workload, so a change in that needs a new mesh.
  const auto make_mesh_again = [&] {
    mesh = {}; // frees the memory first
    mesh = mesh::make_mesh(comm, settings.mesh);
  };
  if (!to_solve.kind->has_time && settings.adaptation.is_on())
    require_adaptable(mesh, settings);
  const char *reason = nullptr;
  if (to_solve.kind->has_time && settings.space.is_order_automatic) {
    reason = settle_order_in_time(mesh, to_solve, settings, context);
    if (std::exchange(settings.mesh.workload.order, settings.space.order) != settings.space.order)
      make_mesh_again();
  }
  if (const std::optional<int> thin = settle_workload(mesh, settings.mesh.workload)) {
    log.info("Formulation: a, since {} is mostly one cell thick", mesh.material_names[*thin]);
    make_mesh_again();
  }
  log_mesh(mesh, settings, log);
  for (const std::string &warning : mesh.warnings)
    log.warning(warning);
  if (reason != nullptr)
    log.info("Order: {}, as {}", settings.space.order, reason);
  const std::uint64_t unfitted_fingerprint = mesh.fingerprint;
  to_solve.problem->fit_mesh(mesh, context);
  if (mesh.fingerprint != unfitted_fingerprint)
    log_fitted_mesh(mesh, log);
  log_space(mesh, settings, log);

  check_memory(mesh, *to_solve.kind, settings, if_too_large, log);
  return mesh;
}

} // namespace curlew::driver
