#include "laminations.h"

#include <curlew/input/text.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::device {
namespace {

/// The currents of a section can run in sheets that stand on it, but not across those that lie in
/// it.
bool sheets_cross_section(const mesh::Mesh &mesh, int material,
                          const input::VectorExpression &normal)
{
  bool stand = false, lie = false;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (mesh.materials[cell] == material) {
      const Vector3 n = normal(mesh.centre(cell));
      stand = stand || std::hypot(n[0], n[1]) > 1e-6 * norm(n);
      lie = lie || std::abs(n[2]) > 1e-6 * norm(n);
    }
  stand = parallel::any(mesh.comm, stand);
  if (parallel::any(mesh.comm, lie) && stand)
    refuse(normal.location(),
           "is at a slant to the section. Make it run along z, or lie in the plane.");
  return stand;
}

/// Whether the cell is a hexahedron or a prism whose every edge lies in a sheet or crosses the
/// sheets at right angles.
bool lies_along_sheets(const mesh::Mesh &mesh, int cell, const input::VectorExpression &normal)
{
  constexpr double tolerance = 1e-6; // of the angles
  const mesh::CellType type = mesh.cell_types[cell];
  if (type != mesh::CellType::hexahedron && type != mesh::CellType::prism)
    return false;
  const std::span<const int> vertices = mesh.vertices_of(cell);
  const Vector3 n = normal(mesh.centre(cell));
  return std::ranges::all_of(mesh.reference(cell).edges, [&](const std::array<int, 2> &ends) {
    const Vector3 edge = mesh.nodes[vertices[ends[1]]] - mesh.nodes[vertices[ends[0]]];
    return std::min(std::abs(dot(edge, n)), norm(cross(edge, n))) <=
           tolerance * norm(edge) * norm(n);
  });
}

} // namespace

void settle_laminations(Device &device, const mesh::Mesh &mesh, results::Log &log)
{
  for (int m = 0; device.regime != Regime::steady && m < device.n_materials(); ++m) {
    const materials::Material &material = device.materials[m];
    if (!material.is_laminated() || !device.has_eddy_currents[m] || device.coil_of(m) != nullptr)
      continue;
    if (mesh.kinds.is_section()) {
      device.has_eddy_currents[m] = sheets_cross_section(mesh, m, *material.normal);
      continue;
    }
    bool is_askew = false;
    for (int cell = 0; !is_askew && cell < mesh.n_cells(); ++cell)
      is_askew = mesh.materials[cell] == m && !lies_along_sheets(mesh, cell, *material.normal);
    if (!parallel::any(mesh.comm, is_askew))
      continue;
    if (!material.has_sheet_currents())
      refuse(material.normal->location(),
             "keeps the currents in the planes of the sheets, and the cells cannot hold such "
             "currents.\nMesh the material with layers of hexahedra or prisms along its sheets. If "
             "the flux runs along them, give it a Lamination thickness instead.");
    device.has_eddy_currents[m] = false;
    log.info("The cells of {} do not lie in layers along its sheets, so only the flux along the "
             "sheets drives eddy currents in it.",
             mesh.material_names[m]);
  }
}

} // namespace curlew::physics::device
