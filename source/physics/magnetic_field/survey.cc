#include "cell_state.h"
#include "survey.h"

#include <curlew/mesh/section.h>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace curlew::physics::magnetic_field {

std::vector<Scales> survey(const fem::Space &space, const Laws &laws)
{
  enum Quantity { x, y, z, resistivity, permeability, count };
  constexpr double infinite = std::numeric_limits<double>::infinity();
  const auto n_materials = static_cast<std::size_t>(laws.size());
  std::vector<double> volumes(n_materials);
  std::vector<double> least(count * n_materials, infinite), most(least.size(), -infinite);

  fem::CellValues values(space);
  for_each_cell(values, [&](int cell) {
    const int m = space.mesh().materials[cell];
    for (int q = 0; q < values.n_points(); ++q) {
      volumes[m] += values.JxW(q);
      const Vector3 &point = values.point(q);
      const std::array<double, count> here = {point[x], point[y], point[z],
                                              laws.typical_resistivity(m, point),
                                              laws.permeability(m, point)};
      for (int k = 0; k < count; ++k) {
        least[count * m + k] = std::min(least[count * m + k], here[k]);
        most[count * m + k] = std::max(most[count * m + k], here[k]);
      }
    }
  });
  parallel::reduce<double>(space.comm(), volumes, MPI_SUM);
  parallel::reduce<double>(space.comm(), least, MPI_MIN);
  parallel::reduce<double>(space.comm(), most, MPI_MAX);

  const mesh::Mesh &mesh = space.mesh();
  std::vector<Scales> scales(n_materials);
  for (std::size_t m = 0; m < n_materials; ++m)
    if (const double *low = &least[count * m], *high = &most[count * m]; volumes[m] > 0)
      scales[m] = {.has_eddy_currents = laws.has_eddy_currents(static_cast<int>(m)),
                   .volume = volumes[m],
                   .diameter = std::max(
                       std::hypot(high[x] - low[x], high[y] - low[y], high[z] - low[z]),
                       mesh.kinds.is_section() ? 0 : std::cbrt(volumes[m] / mesh.symmetry.copies)),
                   .least_resistivity = low[resistivity],
                   .highest_permeability = high[permeability]};
  return scales;
}

double inductance_scale(const fem::Space &space, const Laws &laws)
{
  const std::vector<Scales> scales = survey(space, laws);
  const mesh::Mesh &mesh = space.mesh();
  double length = mesh.symmetry.copies * std::ranges::max(scales, {}, &Scales::diameter).diameter;
  if (mesh.kinds.is_section())
    length = std::ranges::max(scales, {}, &Scales::volume).volume /
             base_area(mesh, std::vector<bool>(mesh.n_cells(), true)) * double(scales.size());
  return std::ranges::max(scales, {}, &Scales::highest_permeability).highest_permeability * length;
}

// A flat tetrahedron cannot hold a field that varies along a tape without a current across it, or
// one that is far above Jc. A hexahedron can, and so can order 2.
void warn_of_stretched_cells(const fem::Space &space, const Laws &laws, results::Log &log)
{
  constexpr double harmful_aspect_ratio = 10, notable_share = 0.25;
  const mesh::Mesh &mesh = space.mesh();
  if (!mesh.kinds.has[mesh::CellType::tetrahedron] || space.order() > 1)
    return;
  std::vector<double> stretched(laws.size());
  const Vector3 centre{0.25, 0.25, 0.25};
  fem::Geometry geometry(space, {&centre, 1});
  for (const int cell : space.cells())
    if (const int m = mesh.materials[cell];
        laws.is_superconductor(m) && mesh.cell_types[cell] == mesh::CellType::tetrahedron) {
      geometry.reinit(cell);
      const double least_height =
          1 / norm(std::ranges::max(geometry.jacobian(0).covariant, {}, norm));
      stretched[m] += geometry.edge_lengths()[1] > harmful_aspect_ratio * least_height ? 1 : 0;
    }
  parallel::reduce<double>(space.comm(), stretched, MPI_SUM);
  for (int m = 0; m < laws.size(); ++m)
    if (const auto cells = static_cast<double>(mesh.cells_per_material[m]);
        stretched[m] > notable_share * cells)
      log.warning(fmt::format(
          "{:.0f}% of the cells of the superconductor {} are tetrahedra stretched by "
          "more than {:g} : 1. At Order = 1 they can overstate its loss "
          "several times.\nMesh thin layers with hexahedra or prisms, or set Order = 2.",
          100 * stretched[m] / cells, mesh.material_names[m], harmful_aspect_ratio));
}

} // namespace curlew::physics::magnetic_field
