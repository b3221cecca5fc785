#include "memory.h"

#include <curlew/fem/data.h>
#include <curlew/fem/linear_system.h>
#include <curlew/parallel/errors.h>
#include <curlew/problems/linear_solver.h>
#include <curlew/problems/preparation.h>
#include <curlew/problems/transient/run.h>
#include <curlew/results/probes.h>

#include <fmt/core.h>

namespace curlew::problems {
namespace {

std::string counted(GlobalIndex count, std::string_view one, std::string_view many)
{
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

void log_sizes(const mesh::Mesh &mesh, const input::Settings &settings, results::Log &log)
{
  const bool tetrahedra = mesh.cell_type == mesh::CellType::tetrahedron;
  log.info("Mesh: {}{} from {}, in {} on {}",
           tetrahedra ? counted(mesh.sizes.cells, "tetrahedron", "tetrahedra")
                      : counted(mesh.sizes.cells, "hexahedron", "hexahedra"),
           mesh.geometry_degree > 1 ? " (curved)" : "",
           mesh.is_box ? "a box" : std::filesystem::path(settings.mesh.file).filename().string(),
           counted(mesh.n_subdomains, "subdomain", "subdomains"),
           counted(parallel::size(mesh.comm), "rank", "ranks"));
  for (std::size_t m = 0; m < mesh.material_names.size(); ++m)
    log.info("  material {} is {}: {}", m, mesh.material_names[m],
             counted(mesh.cells_per_material[m], "cell", "cells"));
  log.info("Space: {} unknowns at order {}, with the edge element of {}",
           mesh::count_dofs(mesh.sizes, mesh::edge_element_dofs(mesh.cell_type, settings.order)),
           settings.order,
           fem::choose_library(mesh, settings) == fem::Library::deal_ii ? "deal.II" : "Basix");
}

/// What would lower the memory, apart from a smaller problem.
const char *cure_for_memory(const input::Settings &settings)
{
  if (settings.solver.method == input::Method::direct)
    return "Set Solver/Method = bddc";
  if (settings.partition.parts || settings.partition.blocks)
    return "Set Partition/Subdomains = auto";
  return "Use more machines";
}

/// A dry run may be meant for a larger machine, and is only warned.
enum class IfTooLarge { refuse, warn };

mesh::Mesh prepare(MPI_Comm comm, const input::Settings &settings, results::Log &log,
                   IfTooLarge if_too_large)
{
  check_factorization(settings.solver);
  mesh::Mesh mesh = mesh::make_mesh(comm, settings);
  log_sizes(mesh, settings, log);
  for (const std::string &warning : mesh.warnings)
    log.warning(warning);

  constexpr double uncertainty = 1.5; // of the estimate, as a factor
  const double needed = estimate_memory(mesh, settings);
  const double installed = mesh::total_memory_in_bytes(comm);
  if (needed > installed) {
    const std::string message = fmt::format(
        "This run needs about {:.3g} GB of memory, and there are {:.3g} GB.\n{}, or take fewer "
        "cells ({}) or a lower Order.",
        needed / 1e9, installed / 1e9, cure_for_memory(settings),
        mesh.is_box ? "Mesh/Cells" : "Mesh/File, Mesh/Refinements");
    if (if_too_large == IfTooLarge::refuse && needed > uncertainty * installed)
      throw InputError(message);
    log.warning(message);
  }
  return mesh;
}

} // namespace

mesh::Mesh prepare_mesh(MPI_Comm comm, const input::Settings &settings, results::Log &log,
                        results::Timings &timings)
{
  mesh::Mesh mesh = timings.measure(
      results::Phase::mesh, [&] { return prepare(comm, settings, log, IfTooLarge::refuse); });
  timings.transfer(results::Phase::mesh, results::Phase::setup, mesh.partition_seconds);
  return mesh;
}

void check(MPI_Comm comm, const input::Settings &settings, results::Log &log)
{
  const mesh::Mesh mesh = prepare(comm, settings, log, IfTooLarge::warn);
  const fem::Space space = fem::make_space(mesh, settings);
  const results::Probes probes(space, settings.output);
  if (settings.problem == input::Problem::linear)
    fem::check_data(space, settings);
  else
    check_transient(space, settings);
  log.info("Memory: about {:.2g} GB on all ranks together", estimate_memory(mesh, settings) / 1e9);
  log.info("The input is valid. Nothing was solved or written.");
}

} // namespace curlew::problems
