#include "skin.h"

#include <curlew/mesh/shared_entities.h>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace curlew::physics::device {
namespace {

/// Sums over cells, weighted by the area that each covers.
struct CellSums {
  double area = 0;
  double volume = 0;
  double attenuation = 0; ///< 1 / skin depth, at 1 Hz

  void add(double cell_volume, double cell_thickness, double cell_attenuation)
  {
    area += cell_volume / cell_thickness;
    volume += cell_volume;
    attenuation += cell_volume / cell_thickness * cell_attenuation;
  }

  CellSums total(MPI_Comm comm) const
  {
    std::array sums{area, volume, attenuation};
    parallel::reduce<double>(comm, sums, MPI_SUM);
    return {sums[0], sums[1], sums[2]};
  }
};

std::vector<int> vertices_of_insulators(const Model &model)
{
  const mesh::Mesh &mesh = model.mesh;
  std::vector<int> marks(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!model.device.has_eddy_currents[mesh.materials[cell]])
      for (const int node : mesh.vertices_of(cell))
        marks[node] = 1;
  mesh::combine_at_vertices(mesh, marks, std::bit_or());
  return marks;
}

} // namespace

void warn_of_thick_cells(const Model &model, const fem::Space &space,
                         std::span<const double> frequencies, results::Log &log)
{
  const mesh::Mesh &mesh = model.mesh;
  const mesh::Options &options = model.context.settings.mesh;
  if (options.geometry.layers != 0 && !options.workload.is_adaptive)
    return;
  const std::vector<int> marks = vertices_of_insulators(model);
  std::vector<CellSums> surface(model.media.size()), whole(surface.size());
  fem::CellValues values(space, 1);
  for_each_cell(values, [&](int cell) {
    const int m = mesh.materials[cell];
    if (!model.device.has_eddy_currents[m] || model.media[m].is_laminated())
      return;
    const double thickness = values.geometry().edge_lengths()[0];
    const double attenuation =
        std::sqrt(std::numbers::pi * model.media.conductivity(m, values.point(0)).greatest() /
                  model.media.magnetic_law(m, values.point(0)).secant({}));
    whole[m].add(values.JxW(0), thickness, attenuation);
    if (std::ranges::count_if(mesh.nodes_of(cell), [&](int node) { return marks[node] != 0; }) >= 3)
      surface[m].add(values.JxW(0), thickness, attenuation);
  });

  const int order = space.order();
  const double highest = std::ranges::max(frequencies);
  for (int m = 0; m < model.media.size(); ++m) {
    CellSums sums = surface[m].total(mesh.comm);
    if (sums.area == 0) // the field then enters through the boundary or another conductor
      sums = whole[m].total(mesh.comm);
    if (sums.area == 0)
      continue;
    const double thickness = sums.volume / sums.area;
    const double depth = sums.area / (sums.attenuation * std::sqrt(highest));
    if (thickness > order * depth)
      log.warning(fmt::format(
          "the cells at the surface of {} are about {:.2g} m thick, and its skin depth at {:g} Hz "
          "is {:.2g} m. Its losses are not reliable above {:.2g} Hz.\nMake those cells no thicker "
          "than the skin depth times the Order, or raise the Order.",
          mesh.material_names[m], thickness, highest, depth,
          highest * std::pow(order * depth / thickness, 2)));
  }
}

} // namespace curlew::physics::device
