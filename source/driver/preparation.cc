#include "cycles.h"
#include "memory.h"
#include "preparation.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/linear_solver.h>

#include <fmt/format.h>

namespace curlew::driver {
namespace {

std::string counted(GlobalIndex count, std::string_view one, std::string_view many)
{
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

void log_sizes(const mesh::Mesh &mesh, const Settings &settings, results::Log &log)
{
  std::vector<std::string> cells;
  for (const mesh::CellType type : mesh.kinds.types())
    cells.push_back(counted(mesh.sizes.by_type[type], mesh::reference_cell(type).name,
                            mesh::reference_cell(type).plural));
  log.info("Mesh: {}{} from {}, in {} on {}", input::join(cells, ", "),
           mesh.geometry_degree() > 1 ? " (curved)" : "",
           mesh.is_box ? "a box"
                       : std::filesystem::path(settings.mesh.geometry.file).filename().string(),
           counted(mesh.n_subdomains, "subdomain", "subdomains"),
           counted(parallel::size(mesh.comm), "rank", "ranks"));
  for (std::size_t m = 0; m < mesh.material_names.size(); ++m)
    log.info("  material {} is {}: {}", m, mesh.material_names[m],
             counted(mesh.cells_per_material[m], "cell", "cells"));
  for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs)
    log.info("  {} is {} to {}, by {}", pair.names[0], pair.sign > 0 ? "periodic" : "antiperiodic",
             pair.names[1], describe(pair.motion));
  log.info("Space: {} unknowns at order {}, with the edge element of {}",
           mesh::count_dofs(mesh.sizes, mesh::edge_element_dofs(settings.space.order)),
           settings.space.order,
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

} // namespace

mesh::Mesh prepare_mesh(MPI_Comm comm, const Case &to_solve, results::Log &log,
                        IfTooLarge if_too_large)
{
  const Settings &settings = to_solve.settings;
  solvers::check_factorization(settings.solver);
  mesh::Mesh mesh = mesh::make_mesh(comm, settings.mesh);
  if (settings.mesh.workload.is_adaptive)
    require_adaptable(mesh, settings);
  log_sizes(mesh, settings, log);
  for (const std::string &warning : mesh.warnings)
    log.warning(warning);

  constexpr double uncertainty = 1.5; // of the estimate, as a factor
  const double needed = estimate_memory(mesh, to_solve);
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
