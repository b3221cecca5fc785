#include "face_geometry.h"
#include "mesh/cells/small_matrices.h"

#include <curlew/mesh/layers.h>
#include <curlew/mesh/shared_entities.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace curlew::mesh {

EntitySets material_interfaces(const Mesh &mesh)
{
  using Span = std::array<int, 2>; // the lowest and the highest material at a face
  const auto unite = [](const Span &a, const Span &b) {
    return Span{std::min(a[0], b[0]), std::max(a[1], b[1])};
  };
  const EntityNumbers faces = number_faces(mesh);
  std::vector<Span> spans(faces.count, {std::numeric_limits<int>::max(), -1});
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      Span &span = spans[faces.of(cell, face)];
      span = unite(span, {mesh.materials[cell], mesh.materials[cell]});
    }
  combine(shared_entities(mesh, 2, faces), spans, unite);

  if (const std::vector<Image> &images = mesh.periodicity.images; !mesh.periodicity.empty()) {
    std::vector<Span> image_spans;
    image_spans.reserve(images.size());
    for (const Image &image : images)
      image_spans.push_back({mesh.materials[image.cell], mesh.materials[image.cell]});
    combine_images(mesh, image_spans, unite);
    for (std::size_t k = 0; k < images.size(); ++k)
      if (images[k].dimension == 2)
        spans[faces.of(images[k].cell, images[k].index)] = image_spans[k];
  }

  EntitySets interfaces(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (const Span &span = spans[faces.of(cell, face)]; span[0] != span[1])
        interfaces[cell].add_face(face);
  return interfaces;
}

std::vector<SurfaceCells> measure_surface_cells(const Mesh &mesh, const EntitySets &faces)
{
  constexpr double flat_ratio = 9.87; // off a round number, on which round-off would decide
  // Each material has the integrals of the five scalars below, and then those of n n^T.
  constexpr std::size_t n_sums = 14;
  std::vector<double> sums(n_sums * mesh.material_names.size());
  for_each_face(mesh, faces, [&](int cell, int face) {
    if (mesh.is_exterior(cell))
      return;
    const FlatFace flat(mesh, cell, face);
    const CellType type = mesh.cell_types[cell];
    const bool is_film = mesh.film(cell) != nullptr;
    const bool is_flat = flat.width > flat_ratio * flat.thickness;
    const bool is_pointed = mesh.kinds.is_section()
                                ? type == CellType::prism || is_film
                                : type == CellType::tetrahedron || type == CellType::pyramid ||
                                      (is_film && type == CellType::prism);
    double *sum = &sums[n_sums * mesh.materials[cell]];
    for (const double value :
         {1.0, 1 / flat.area, flat.thickness, double(is_flat), double(is_pointed)})
      *sum++ += flat.area * value;
    for (int k = 0; k < 9; ++k)
      *sum++ += flat.area * flat.normal[k / 3] * flat.normal[k % 3];
  });
  parallel::reduce<double>(mesh.comm, sums, MPI_SUM);

  std::vector<SurfaceCells> measures(mesh.material_names.size());
  for (std::size_t material = 0; material < measures.size(); ++material) {
    const double *sum = &sums[n_sums * material], area = sum[0];
    if (area == 0)
      continue;
    measures[material] = {area, std::round(sum[1]), sum[2] / area, sum[3] / area, sum[4] / area};
    for (int k = 0; k < 9; ++k)
      measures[material].normals[k / 3][k % 3] = sum[5 + k] / area;
  }
  return measures;
}

} // namespace curlew::mesh
