#include <curlew/mesh/flat_face.h>

#include <algorithm>

namespace curlew::mesh {
namespace {

/// Whether the face leads from one side of a film to the other, and so is a line in the mesh.
bool crosses_film(const Cells &mesh, int cell, int face)
{
  const auto level = [&](int vertex) {
    return mesh.reference(cell).vertices[vertex][mesh.kinds.thin_axis()];
  };
  const auto [low, high] = std::ranges::minmax(cycle_of(mesh, cell, face), {}, level);
  return level(low) != level(high);
}

} // namespace

FlatFace::FlatFace(const Cells &mesh, int cell, int face)
{
  const std::span<const int> cycle = cycle_of(mesh, cell, face), vertices = mesh.vertices_of(cell);
  const int n = static_cast<int>(cycle.size());
  const auto corner = [&](int k) { return mesh.nodes[vertices[cycle[k % n]]]; };
  for (int k = 0; k < n; ++k) {
    centre += 1.0 / n * corner(k);
    const bool is_upright = mesh.kinds.is_section() && corner(k + 1)[2] * corner(k)[2] < 0;
    width = std::min(width, is_upright ? HUGE_VAL : norm(corner(k + 1) - corner(k)));
  }

  const Film *film = mesh.film(cell);
  if (film != nullptr && crosses_film(mesh, cell, face)) {
    const Vector3 line = corner(2) - corner(0), outwards = centre - mesh.centre(cell);
    const Vector3 along_film = outwards - dot(outwards, line) / dot(line, line) * line;
    const Vector3 &wall_normal = film->wall_normals[face];
    normal = wall_normal != Vector3{} ? wall_normal : 1 / norm(along_film) * along_film;
    width = film->thickness;
    area = width * norm(line);
    thickness = 2 * norm(along_film);
    return;
  }

  normal = 0.5 * cross(corner(2) - corner(0), corner(3) - corner(1));
  area = norm(normal);
  normal = 1 / area * normal;
  for (const int vertex : vertices)
    thickness += dot(centre - mesh.nodes[vertex], normal) / double(std::ssize(vertices) - n);
  if (film != nullptr)
    thickness = film->thickness;
}

} // namespace curlew::mesh
