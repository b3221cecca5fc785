#include "physics/common/derivatives.h"
#include "singularities.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::device {
namespace {

/// A jump counts if it is this fraction of the typical field.
constexpr double least_jump = 0.02;

/// A cell is searched for a peak if the field's magnitude varies by this factor within it.
constexpr double suspicious_ratio = 1.3;

/// Halves a segment towards the larger difference. A smooth field soon has none.
std::optional<Point> find_jump(const fem::VectorFunction &B, std::array<Point, 2> ends,
                               std::array<Vector3, 2> values, double height)
{
  for (int halving = 0; halving < 30; ++halving) {
    if (norm(values[1] - values[0]) <= height)
      return std::nullopt;
    const Point middle = 0.5 * (ends[0] + ends[1]);
    const Vector3 value = B(middle);
    const int replaced = norm(value - values[0]) > norm(value - values[1]) ? 1 : 0;
    ends[replaced] = middle;
    values[replaced] = value;
  }
  return ends[0];
}

/// From the centre of a cell to that of one of its faces.
Vector3 offset_of_face(const mesh::Mesh &mesh, int cell, int face)
{
  const std::span<const int> corners = mesh.reference(cell).corners(face);
  Point sum{};
  for (const int corner : corners)
    sum += mesh.nodes[mesh.vertices_of(cell)[corner]];
  return 1.0 / corners.size() * sum - mesh.centre(cell);
}

/// Climbs to the largest magnitude in a cell, by ever shorter moves towards its vertices. Without
/// a source in the cell the climb soon levels off, at a point where the field is regular.
std::optional<Point> find_peak(const mesh::Mesh &mesh, int cell, const fem::VectorFunction &B)
{
  // The climb stays a little away from the outer boundary, beyond which a formula need not hold.
  std::vector<Point> targets;
  for (const int vertex : mesh.vertices_of(cell))
    targets.push_back(mesh.nodes[vertex]);
  double thickness = HUGE_VAL;
  for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
    const Vector3 offset = offset_of_face(mesh, cell, face);
    thickness = std::min(thickness, norm(offset));
    for (const int corner : mesh.reference(cell).corners(face))
      if (mesh.outer_faces[cell].has_face(face))
        targets[corner] -= 0.02 * offset;
  }

  constexpr int early_sweep = 16, last_sweep = 60;
  Point top = mesh.centre(cell);
  double height = norm(B(top)), early_height = 0, stride = 0.5;
  for (int sweep = 0; sweep <= last_sweep; ++sweep) {
    const double before = height;
    for (const Point &target : targets) {
      const Point trial = top + stride * (target - top);
      if (const double value = norm(B(trial)); value > height) {
        top = trial;
        height = value;
      }
    }
    if (height <= 1.001 * before)
      stride /= 2;
    if (sweep == early_sweep)
      early_height = height;
  }
  constexpr double unbounded_growth = 30, least_source_share = 0.25;
  if (height > unbounded_growth * early_height)
    return top;
  const Derivatives at_top = differentiate(B, top, 1e-3 * thickness);
  if (std::max(at_top.divergence, at_top.curl) > least_source_share * at_top.variation)
    return top;
  return std::nullopt;
}

std::optional<Point> search_cell(const mesh::Mesh &mesh, int cell, const fem::VectorFunction &B,
                                 double typical_field)
{
  const Point centre = mesh.centre(cell);
  const Vector3 at_centre = B(centre);
  double least = norm(at_centre), greatest = least;
  for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
    const Vector3 offset = offset_of_face(mesh, cell, face);
    // The segments from the centres of two neighbours overlap, and none leaves the mesh.
    const Point end = centre + (mesh.outer_faces[cell].has_face(face) ? 0.9 : 1.001) * offset;
    const Vector3 at_end = B(end);
    if (const auto jump =
            find_jump(B, {centre, end}, {at_centre, at_end}, least_jump * typical_field))
      return jump;
    least = std::min(least, norm(at_end));
    greatest = std::max(greatest, norm(at_end));
  }
  if (greatest > suspicious_ratio * least && greatest > least_jump * typical_field)
    return find_peak(mesh, cell, B);
  return std::nullopt;
}

} // namespace

std::optional<Point> find_concentrated_source(const mesh::Mesh &mesh, const fem::VectorFunction &B)
{
  double square = 0;
  parallel::collectively(mesh.comm, [&] {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      square += mesh.is_exterior(cell) ? 0 : std::pow(norm(B(mesh.centre(cell))), 2);
  });
  const double typical_field = std::sqrt(parallel::sum(mesh.comm, square) / mesh.sizes.cells);

  std::vector<Point> found;
  parallel::collectively(mesh.comm, [&] {
    for (int cell = 0; found.empty() && cell < mesh.n_cells(); ++cell)
      if (const std::optional<Point> source =
              mesh.is_exterior(cell) ? std::nullopt : search_cell(mesh, cell, B, typical_field))
        found.push_back(*source);
  });
  const int n_ranks = parallel::size(mesh.comm);
  const int finder = parallel::min(mesh.comm, found.empty() ? n_ranks : parallel::rank(mesh.comm));
  if (finder == n_ranks)
    return std::nullopt;
  parallel::broadcast(mesh.comm, found, finder);
  return found.front();
}

} // namespace curlew::physics::device
