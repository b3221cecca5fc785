#include "memory.h"

#include <curlew/mesh/numbering.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::driver {
namespace {

/// What the libraries and MPI take on each rank.
constexpr double bytes_per_rank = 150e6;

/// What the mesh, the numbering and the vectors take.
constexpr double bytes_per_unknown = 400;

/// An entry of a matrix has a value and an index. Only one triangle is stored.
constexpr double bytes_per_entry = 12;

/// A nested dissection of n unknowns in three dimensions fills in proportion to n^(4/3), and so
/// does a subdomain's dense interface. These are the factors, in bytes.
constexpr double whole_matrix_fill = 115, subdomain_fill = 160;

/// In two dimensions the fill grows only like n log n, and that of a subdomain is slight.
constexpr double section_fill = 40;

/// Up to order 2, the subdomains keep no Schur complements.
constexpr double low_order_fill = 85;

/// Newton's method keeps what it needs to update BDDC, and coils and earlier steps take room too.
constexpr double newton_factor = 1.55;

/// Only the conductors' subdomains are complex. UMFPACK stores both triangles of a complex factor.
constexpr double complex_factor = 1.6, complex_direct_factor = 5;

/// The memory of a cell with a scalar potential, relative to one with edge unknowns. Such a cell
/// still holds the field on its edges.
constexpr double nodal_factor = 0.35;

double share_of_edge_cells(const mesh::Mesh &mesh, const mesh::Workload &workload)
{
  if (workload.are_bodies_nodal)
    return 0;
  double cells = 0;
  for (const int material : workload.distinct_materials)
    cells += static_cast<double>(mesh.cells_per_material[material]);
  return cells / static_cast<double>(mesh.sizes.cells);
}

double fill_bytes_per_unknown(const mesh::Mesh &mesh, const Settings &settings)
{
  const double unknowns = count_unknowns(mesh, settings);
  if (mesh.kinds.is_section())
    return section_fill * std::log2(1 + unknowns);
  if (settings.solver.method == solvers::Method::direct)
    return whole_matrix_fill * std::cbrt(unknowns);
  return (settings.space.order <= 2 ? low_order_fill : subdomain_fill) *
         std::cbrt(unknowns / static_cast<double>(mesh.n_subdomains));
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

double count_unknowns(const mesh::Mesh &mesh, const Settings &settings)
{
  return double(mesh::count_dofs(mesh.sizes, mesh::typical_dofs(mesh.kinds, settings.space.order)));
}

double usable_memory(MPI_Comm comm, const Settings &settings)
{
  // The solve with the complementary formulation needs room too.
  constexpr double beside_the_other_potential = 0.6;
  return (settings.finds_uncertainty ? beside_the_other_potential : 1) *
         mesh::total_memory_in_bytes(comm);
}

double estimate_memory(const mesh::Mesh &mesh, const Kind &kind, const Settings &settings)
{
  const mesh::DofsPerEntity dofs = mesh::typical_dofs(mesh.kinds, settings.space.order);
  const double unknowns = count_unknowns(mesh, settings);
  double entries = 0;
  for (const mesh::CellType type : mesh.kinds.types())
    entries +=
        static_cast<double>(mesh.sizes.by_type[type]) * std::pow(dofs.count_in_cell(type), 2) / 2;
  const bool is_direct = settings.solver.method == solvers::Method::direct;
  const double fill = fill_bytes_per_unknown(mesh, settings);
  const double one_solve = entries * bytes_per_entry + unknowns * (bytes_per_unknown + fill);
  double factor = kind.has_newton && !is_direct ? newton_factor : 1;
  if (kind.is_complex)
    factor = is_direct ? complex_direct_factor : complex_factor;
  if (settings.mesh.workload.has_scalar_potential && !settings.finds_uncertainty)
    factor *= nodal_factor + (1 - nodal_factor) * share_of_edge_cells(mesh, settings.mesh.workload);
  return parallel::size(mesh.comm) * bytes_per_rank + factor * one_solve;
}

void check_memory(const mesh::Mesh &mesh, const Kind &kind, const Settings &settings,
                  IfTooLarge if_too_large, results::Log &log)
{
  constexpr double uncertainty = 1.5; // of the estimate, as a factor
  const double needed = estimate_memory(mesh, kind, settings);
  const double installed = mesh::total_memory_in_bytes(mesh.comm);
  if (needed <= installed)
    return;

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

} // namespace curlew::driver
