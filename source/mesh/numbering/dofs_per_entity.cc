#include <curlew/mesh/numbering.h>
#include <curlew/mesh/section.h>

namespace curlew::mesh {
namespace {

/// Keeps only the unknowns on some entities of a section's cells.
DofsPerEntity confined(DofsPerEntity dofs, EntitySet (*kept)(CellType))
{
  dofs.interior = {};
  for (const CellType type : {CellType::prism, CellType::hexahedron})
    dofs.barren[type].bits = ~kept(type).bits;
  return dofs;
}

} // namespace

int DofsPerEntity::count_on(CellType type, int dimension, int index) const
{
  if (dimension == 3)
    return interior[type];
  if (barren[type].meets(EntitySet::of(dimension, index)))
    return 0;
  if (dimension == 2)
    return reference_cell(type).n_corners(index) == 3 ? triangle : quadrangle;
  return dimension == 0 ? vertex : edge;
}

int DofsPerEntity::count_in_cell(CellType type) const
{
  const ReferenceCell &cell = reference_cell(type);
  int count = 0;
  for (int dimension = 0;
       const int n_entities : {cell.n_vertices, cell.n_edges(), cell.n_faces(), 1}) {
    for (int index = 0; index < n_entities; ++index)
      count += count_on(type, dimension, index);
    ++dimension;
  }
  return count;
}

DofsPerEntity edge_element_dofs(int order)
{
  const int k = order, m = order - 1;
  return {.edge = k,
          .triangle = k * m,
          .quadrangle = 2 * k * m,
          .interior = {{k * m * (k - 2) / 2, 3 * k * m * m, k * m * (3 * k - 4) / 2,
                        k * m * (2 * k - 1) / 2}}};
}

DofsPerEntity lagrange_element_dofs(int order)
{
  const int m = order - 1;
  return {.vertex = 1,
          .edge = m,
          .triangle = m * (m - 1) / 2,
          .quadrangle = m * m,
          .interior = {{m * (m - 1) * (m - 2) / 6, m * m * m, m * m * (m - 1) / 2,
                        m * (m - 1) * (2 * m - 1) / 6}}};
}

DofsPerEntity lagrange_dofs_in_section(int order)
{
  return confined(lagrange_element_dofs(order), base_entities);
}

DofsPerEntity edge_dofs_in_section(int order)
{
  return confined(edge_element_dofs(order), base_entities);
}

DofsPerEntity edge_dofs_across_section(int order)
{
  const DofsPerEntity nodes = lagrange_element_dofs(order);
  DofsPerEntity dofs = confined({.edge = 1, .quadrangle = nodes.edge}, upright_entities);
  dofs.interior[CellType::prism] = nodes.triangle;
  dofs.interior[CellType::hexahedron] = nodes.quadrangle;
  return dofs;
}

DofsPerEntity typical_dofs(const CellKinds &kinds, int order)
{
  return kinds.is_section() ? lagrange_dofs_in_section(order) : edge_element_dofs(order);
}

GlobalIndex count_dofs(const Sizes &sizes, const DofsPerEntity &dofs)
{
  if (!dofs.barren[CellType::prism].empty()) {
    const GlobalIndex corners = sizes.vertices / 2, sides = (sizes.edges - corners) / 2;
    return corners * dofs.vertex + sides * dofs.edge +
           sizes.by_type[CellType::prism] * dofs.triangle +
           sizes.by_type[CellType::hexahedron] * dofs.quadrangle;
  }
  GlobalIndex count = sizes.vertices * dofs.vertex + sizes.edges * dofs.edge +
                      (sizes.faces - sizes.quadrangles) * dofs.triangle +
                      sizes.quadrangles * dofs.quadrangle;
  for (const CellType type : all_cell_types)
    count += sizes.by_type[type] * dofs.interior[type];
  return count;
}

} // namespace curlew::mesh
