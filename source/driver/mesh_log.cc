#include "mesh_log.h"

#include <curlew/fem/data.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace curlew::driver {
namespace {

std::string counted(GlobalIndex count, std::string_view one, std::string_view many)
{
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

void log_material_lines(const mesh::Mesh &mesh, const mesh::MaterialOptions &options,
                        results::Log &log)
{
  for (std::size_t m = 0; m < mesh.material_names.size(); ++m)
    log.info("  material {} is {}: {}", m, mesh.material_names[m],
             options.materials[m].is_sheet ? "a sheet"
                                           : counted(mesh.cells_per_material[m], "cell", "cells"));
}

/// A short form for many materials, with several on each line.
void log_material_list(const mesh::Mesh &mesh, results::Log &log)
{
  constexpr std::size_t per_line = 10;
  const std::vector<std::string> &names = mesh.material_names;
  for (std::size_t first = 0; first < names.size(); first += per_line) {
    std::vector<std::string> entries(std::min(per_line, names.size() - first));
    for (std::size_t k = 0; k < entries.size(); ++k)
      entries[k] = fmt::format("{} ({})", names[first + k], mesh.cells_per_material[first + k]);
    log.info("  materials from {} on, with their cells: {}", first, input::join(entries, ", "));
  }
}

} // namespace

void log_mesh(const mesh::Mesh &mesh, const Settings &settings, results::Log &log)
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
  constexpr std::size_t most_material_lines = 16;
  if (mesh.material_names.size() <= most_material_lines)
    log_material_lines(mesh, settings.mesh.materials, log);
  else
    log_material_list(mesh, log);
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

void log_fitted_mesh(const mesh::Mesh &mesh, results::Log &log)
{
  log.info("With these: {} cells in {}", mesh.sizes.cells,
           counted(mesh.n_subdomains, "subdomain", "subdomains"));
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

} // namespace curlew::driver
