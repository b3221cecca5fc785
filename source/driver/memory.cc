#include "memory.h"

#include <curlew/mesh/numbering.h>

#include <algorithm>
#include <cmath>

namespace curlew::driver {
namespace {

/// The libraries and MPI.
constexpr double bytes_per_rank = 150e6;

/// The mesh, the numbering and the vectors.
constexpr double bytes_per_unknown = 400;

/// A value and an index, of one triangle.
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

/// The relative memory of a cell with a scalar potential, which still holds the field on its edges.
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

} // namespace

double usable_memory(MPI_Comm comm, const Settings &settings)
{
  constexpr double beside_the_other_potential = 0.6;
  return (settings.finds_uncertainty ? beside_the_other_potential : 1) *
         mesh::total_memory_in_bytes(comm);
}

double estimate_memory(const mesh::Mesh &mesh, const Kind &kind, const Settings &settings)
{
  const mesh::DofsPerEntity dofs = mesh::typical_dofs(mesh.kinds, settings.space.order);
  const auto unknowns = static_cast<double>(mesh::count_dofs(mesh.sizes, dofs));
  double entries = 0;
  for (const mesh::CellType type : mesh.kinds.types())
    entries += static_cast<double>(mesh.sizes.by_type[type]) * std::pow(dofs.in_cell(type), 2) / 2;
  const bool is_direct = settings.solver.method == solvers::Method::direct;
  const double fill = mesh.kinds.is_section() ? section_fill * std::log2(1 + unknowns)
                      : is_direct
                          ? whole_matrix_fill * std::cbrt(unknowns)
                          : (settings.space.order <= 2 ? low_order_fill : subdomain_fill) *
                                std::cbrt(unknowns / static_cast<double>(mesh.n_subdomains));
  const double one_solve = entries * bytes_per_entry + unknowns * (bytes_per_unknown + fill);
  double factor = kind.has_newton && !is_direct ? newton_factor : 1;
  if (kind.is_complex)
    factor = is_direct ? complex_direct_factor : complex_factor;
  if (settings.mesh.workload.has_scalar_potential && !settings.finds_uncertainty)
    factor *= nodal_factor + (1 - nodal_factor) * share_of_edge_cells(mesh, settings.mesh.workload);
  return parallel::size(mesh.comm) * bytes_per_rank + factor * one_solve;
}

} // namespace curlew::driver
