#include "sizes.h"

#include <curlew/mesh/numbering.h>

namespace curlew::mesh {
Sizes box_sizes(const std::array<int, 3> &cells)
{
  const GlobalIndex x = cells[0], y = cells[1], z = cells[2];
  Sizes sizes{(x + 1) * (y + 1) * (z + 1),
              x * (y + 1) * (z + 1) + (x + 1) * y * (z + 1) + (x + 1) * (y + 1) * z,
              (x + 1) * y * z + x * (y + 1) * z + x * y * (z + 1), x * y * z};
  sizes.quadrangles = sizes.faces;
  sizes.by_type[CellType::hexahedron] = sizes.cells;
  return sizes;
}

Sizes refined_sizes(Sizes sizes, int refinements)
{
  const GlobalIndex n = GlobalIndex{1} << refinements, m = n - 1, cube = n * n * n;
  const auto [tetrahedra, hexahedra, prisms, pyramids] = sizes.by_type.entries;
  const GlobalIndex triangles = sizes.faces - sizes.quadrangles;

  // Each edge is cut into n parts, and so has m inner vertices.
  Sizes fine;
  fine.vertices = sizes.vertices + m * sizes.edges + m * (m - 1) / 2 * triangles +
                  m * m * sizes.quadrangles + m * (m - 1) * (m - 2) / 6 * tetrahedra +
                  m * m * m * hexahedra + m * m * (m - 1) / 2 * prisms +
                  m * (m - 1) * (2 * m - 1) / 6 * pyramids;
  fine.by_type = {{cube * tetrahedra + 2 * (cube - n) / 3 * pyramids, cube * hexahedra,
                   cube * prisms, (2 * cube + n) / 3 * pyramids}};

  // The sides of the children that lie in no old face come in pairs.
  std::array<GlobalIndex, 2> inner_sides{};
  for (const CellType type : all_cell_types) {
    fine.cells += fine.by_type[type];
    const ReferenceCell &cell = reference_cell(type);
    for (int face = 0; face < cell.n_faces(); ++face)
      inner_sides[cell.n_corners(face) - 3] += fine.by_type[type] - n * n * sizes.by_type[type];
  }
  fine.quadrangles = n * n * sizes.quadrangles + inner_sides[1] / 2;
  fine.faces = fine.quadrangles + n * n * triangles + inner_sides[0] / 2;

  // Refinement keeps the Euler characteristic, which gives the number of edges.
  const GlobalIndex euler = sizes.vertices - sizes.edges + sizes.faces - sizes.cells;
  fine.edges = fine.vertices + fine.faces - fine.cells - euler;
  return fine;
}

Sizes refined_section_sizes(const Sizes &sizes, int refinements)
{
  const GlobalIndex n = GlobalIndex{1} << refinements, m = n - 1;
  const GlobalIndex triangles = sizes.by_type[CellType::prism],
                    quadrilaterals = sizes.by_type[CellType::hexahedron];
  const GlobalIndex corners = count_dofs(sizes, lagrange_dofs_in_section(static_cast<int>(n)));
  const GlobalIndex sides = n * (sizes.quadrangles - 2 * quadrilaterals) +
                            3 * n * m / 2 * triangles + 2 * n * m * quadrilaterals;
  Sizes fine{.vertices = 2 * corners,
             .edges = 2 * sides + corners,
             .faces = sides + 2 * n * n * sizes.cells,
             .cells = n * n * sizes.cells,
             .quadrangles = sides + 2 * n * n * quadrilaterals};
  fine.by_type[CellType::prism] = n * n * triangles;
  fine.by_type[CellType::hexahedron] = n * n * quadrilaterals;
  return fine;
}

double unknowns_in_section(double triangles, double quadrilaterals, int order)
{
  return order * order * (triangles / 2 + quadrilaterals);
}

} // namespace curlew::mesh
