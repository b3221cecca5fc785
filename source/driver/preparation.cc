#include "cycles.h"
#include "memory.h"
#include "preparation.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/linear_solver.h>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace curlew::driver {
namespace {

std::string counted(GlobalIndex count, std::string_view one, std::string_view many)
{
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

/// Very many materials share their lines.
void log_materials(const mesh::Mesh &mesh, const mesh::MaterialOptions &options, results::Log &log)
{
  constexpr std::size_t most_lines = 16, per_line = 10;
  const std::vector<std::string> &names = mesh.material_names;
  for (std::size_t m = 0; names.size() <= most_lines && m < names.size(); ++m)
    log.info("  material {} is {}: {}", m, names[m],
             options.materials[m].is_sheet ? "a sheet"
                                           : counted(mesh.cells_per_material[m], "cell", "cells"));
  for (std::size_t first = 0; names.size() > most_lines && first < names.size();
       first += per_line) {
    std::vector<std::string> entries(std::min(per_line, names.size() - first));
    for (std::size_t k = 0; k < entries.size(); ++k)
      entries[k] = fmt::format("{} ({})", names[first + k], mesh.cells_per_material[first + k]);
    log.info("  materials from {} on, with their cells: {}", first, input::join(entries, ", "));
  }
}

void log_sizes(const mesh::Mesh &mesh, const Settings &settings, results::Log &log)
{
  std::vector<std::string> cells;
  for (const mesh::CellType type : mesh.kinds.types())
    if (const GlobalIndex count = mesh.sizes.by_type[type]; !mesh.kinds.is_section())
      cells.push_back(
          counted(count, mesh::reference_cell(type).name, mesh::reference_cell(type).plural));
    else
      cells.push_back(type == mesh::CellType::prism
                          ? counted(count, "triangle", "triangles")
                          : counted(count, "quadrilateral", "quadrilaterals"));
  log.info("Mesh: {}{} from {}, in {} on {}", input::join(cells, ", "),
           mesh.geometry_degree() > 1 ? " (curved)" : "",
           mesh.is_box ? "a box"
                       : std::filesystem::path(settings.mesh.geometry.file).filename().string(),
           counted(mesh.n_subdomains, "subdomain", "subdomains"),
           counted(parallel::size(mesh.comm), "rank", "ranks"));
  log_materials(mesh, settings.mesh.materials, log);
  for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs)
    log.info("  {} is {} to {}, by {}", pair.names[0], pair.sign > 0 ? "periodic" : "antiperiodic",
             pair.names[1], describe(pair.motion));
  if (mesh.kinds.section == mesh::Section::planar)
    log.info("  it is a planar section, with results for a depth of {:g} m", mesh.symmetry.depth);
  else if (mesh.kinds.is_section())
    log.info("  it is an axisymmetric section, with results for the whole revolution about y");
  if (mesh.symmetry.copies > 1)
    log.info("  the results are those of the whole device, which has {} copies of it",
             mesh.symmetry.copies);
}

void log_space(const mesh::Mesh &mesh, const Settings &settings, results::Log &log)
{
  const int order = settings.space.order;
  const GlobalIndex count = mesh::count_dofs(mesh.sizes, mesh::typical_dofs(mesh.kinds, order));
  if (mesh.kinds.is_section())
    return log.info("Space: {} nodes at order {}", count, order);
  log.info("Space: {} unknowns at order {}, with the edge element of {}", count, order,
           fem::choose_library(mesh, settings.space) == fem::Library::deal_ii ? "deal.II"
                                                                              : "Basix");
}

/// What would lower the memory, apart from a smaller problem.
const char *cure_for_memory(const Settings &settings)
{
  if (settings.solver.method == solvers::Method::direct)
    return "Set Solver/Method = bddc";
  if (settings.mesh.partition.parts || settings.mesh.partition.blocks)
    return "Set Partition/Subdomains = auto";
  return "Use more machines";
}

/// A run cannot change its order on the way, so it settles that first. Returns the reason.
const char *settle_order_in_time(const mesh::Mesh &mesh, const Case &to_solve, Settings &settings,
                                 const Context &context)
{
  int &order = settings.space.order;
  if (context.resumed) {
    order = std::clamp(context.resumed->order, 1, 4);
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

/// One of these materials in which most cells have all their vertices on other ones, if there is
/// any.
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

/// Where the mesh is to decide on a scalar potential, that must also resolve the iron. In a plate
/// of one layer of cells it errs twice as much as edge elements do, however large the mesh is.
/// Returns the material that rules it out.
std::optional<int> settle_workload(const mesh::Mesh &mesh, mesh::Workload &workload)
{
  const bool is_open = workload.least_nodal_unknowns > 0;
  workload = workload.on(mesh.sizes);
  if (!is_open || !workload.has_scalar_potential || !workload.are_bodies_nodal)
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
  if (!to_solve.kind->has_time && settings.adaptation.is_on())
    require_adaptable(mesh, settings);
  const char *reason = nullptr;
  if (to_solve.kind->has_time && settings.space.is_order_automatic) {
    reason = settle_order_in_time(mesh, to_solve, settings, context);
    if (std::exchange(settings.mesh.workload.order, settings.space.order) != settings.space.order) {
      mesh = {}; // the size of the subdomains depends on the order
      mesh = mesh::make_mesh(comm, settings.mesh);
    }
  }
  if (const std::optional<int> thin = settle_workload(mesh, settings.mesh.workload)) {
    log.info("Formulation: a, since {} is mostly one cell thick", mesh.material_names[*thin]);
    mesh = {}; // the size of the subdomains depends on that too
    mesh = mesh::make_mesh(comm, settings.mesh);
  }
  log_sizes(mesh, settings, log);
  for (const std::string &warning : mesh.warnings)
    log.warning(warning);
  if (reason != nullptr)
    log.info("Order: {}, as {}", settings.space.order, reason);
  const std::uint64_t as_made = mesh.fingerprint;
  to_solve.problem->fit_mesh(mesh, context);
  if (mesh.fingerprint != as_made)
    log.info("With these: {} cells in {}", mesh.sizes.cells,
             counted(mesh.n_subdomains, "subdomain", "subdomains"));
  log_space(mesh, settings, log);

  constexpr double uncertainty = 1.5; // of the estimate, as a factor
  const double needed = estimate_memory(mesh, *to_solve.kind, settings);
  const double installed = mesh::total_memory_in_bytes(comm);
  if (needed > installed) {
    const std::string message = fmt::format(
        "This run needs about {:.3g} GB of memory, and there are {:.3g} GB, within the limits of "
        "the job and of `ulimit -v`.\n{}, or take fewer "
        "cells ({}) or a lower Order.",
        needed / 1e9, installed / 1e9, cure_for_memory(settings),
        mesh.is_box ? "Mesh/Cells" : "Mesh/File, Mesh/Refinements");
    if (if_too_large == IfTooLarge::refuse && needed > uncertainty * installed)
      throw InputError(message);
    log.warning(message);
  }
  return mesh;
}

} // namespace curlew::driver
