#include "applied_potential.h"
#include "physics/coils/winding.h"

#include <curlew/fem/face_values.h>
#include <curlew/input/text.h>
#include <curlew/linalg/dense.h>
#include <curlew/linalg/vectors.h>
#include <curlew/mesh/bounding_box.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace curlew::physics::device {
namespace {

/// The share of the field, or of its potential, that may be left on a face that should have none.
constexpr double negligible = 1e-4;

/// The gradients of x, y, z, of their squares and of their products. A planar section has only that
/// of z, and the axis leaves an axisymmetric one none.
constexpr int n_gauges = 9;

std::array<Vector3, n_gauges> gauges(mesh::Section section, const Vector3 &r)
{
  if (section != mesh::Section::none)
    return {{{0, 0, section == mesh::Section::planar ? 1.0 : 0.0}}};
  const auto [x, y, z] = r;
  return {{{1, 0, 0},
           {0, 1, 0},
           {0, 0, 1},
           {x, 0, 0},
           {0, y, 0},
           {0, 0, z},
           {y, x, 0},
           {0, z, y},
           {z, 0, x}}};
}

/// The normal equations for a sum of squares of vectors: offset + sum_k x_k column_k.
class LeastSquares {
public:
  explicit LeastSquares(int n_unknowns) : n(n_unknowns), sums(static_cast<std::size_t>(n) * (n + 1))
  {
  }

  void add(double weight, std::span<const Vector3> columns, const Vector3 &offset)
  {
    for (int j = 0; j <= n; ++j)
      for (int i = 0; i < n; ++i)
        sums[j * n + i] += weight * dot(columns[i], j < n ? columns[j] : -1 * offset);
  }

  /// Adds another sum of all ranks, scaled so that its matrix has this trace.
  void include(MPI_Comm comm, LeastSquares other, double trace)
  {
    parallel::reduce<double>(comm, other.sums, MPI_SUM);
    double own = 0;
    for (int i = 0; i < n; ++i)
      own += other.sums[i * n + i];
    if (own > 0)
      linalg::add(sums, trace / own, other.sums);
  }

  /// The minimiser of least norm. The matrix must have a trace of about 1.
  std::vector<double> solve() const
  {
    constexpr double round_off = 1e-12;
    linalg::Matrix matrix(n, n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        matrix(i, j) = sums[j * n + i];
    const auto [values, vectors] = linalg::eigenpairs_above(matrix, round_off);
    std::vector<double> x(n);
    for (int k = 0; k < std::ssize(values); ++k)
      for (int j = 0; j < n; ++j)
        for (int i = 0; i < n; ++i)
          x[i] += vectors(i, k) * vectors(j, k) * sums[n * n + j] / values[k];
    return x;
  }

private:
  int n;
  std::vector<double> sums; ///< the matrix, and the right side as a further column
};

/// Whether a piece of the conductor reaches a wall or a periodic side, and has no coil whose
/// current is given.
bool has_free_current(const mesh::Mesh &mesh, const coils::Conductor &conductor,
                      const Device &device, std::span<const mesh::EntitySet> flux_parallel)
{
  std::vector<bool> is_given(device.n_materials());
  for (int m = 0; m < device.n_materials(); ++m)
    is_given[m] = device.is_winding(m) && !device.has_eddy_currents[m];
  for (const coils::Coil &coil : device.coils)
    is_given[coil.material] = !coil.has_free_current();

  const mesh::EntitySets walls = mesh::walls(mesh);
  std::vector<int> has_given(conductor.pieces.count()), has_end(has_given.size());
  for (const int cell : conductor.cells) {
    const int piece = conductor.piece_of(cell);
    has_given[piece] |= static_cast<int>(is_given[mesh.materials[cell]]);
    has_end[piece] |=
        static_cast<int>(!flux_parallel[cell].empty() || mesh.outer_faces[cell] != walls[cell]);
  }
  parallel::reduce<int>(mesh.comm, has_given, MPI_MAX);
  parallel::reduce<int>(mesh.comm, has_end, MPI_MAX);
  return !std::ranges::equal(has_end, has_given, std::less_equal());
}

} // namespace

AppliedPotential::AppliedPotential(const fem::Space &space,
                                   std::span<const mesh::EntitySet> flux_parallel,
                                   const coils::Conductor &conductor, const Device &device,
                                   input::Location field_location, results::Log &the_log)
    : comm(space.comm()), section(space.mesh().kinds.section), log(the_log),
      location(std::move(field_location))
{
  const mesh::Mesh &mesh = space.mesh();
  fem::FaceValues faces(space, 2);
  const auto add_patches = [&](int cell, mesh::EntitySet marked, const mesh::PeriodicPair *pair,
                               std::vector<Patch> &list) {
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (marked.has_face(face) && !is_cap(mesh, cell, face) && !is_on_axis(mesh, cell, face)) {
        faces.reinit(cell, face);
        for (int q = 0; q < faces.n_points(); ++q)
          list.push_back({faces.point(q), faces.normal(q), faces.JxW(q), pair});
      }
  };
  mesh::BoundingBox extent;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const bool conducts = conductor.piece_of(cell) >= 0;
    if (mesh.is_exterior(cell) && !conducts && device.imposed_field().varies_in_space())
      continue;
    if (conducts)
      for (const int node : mesh.nodes_of(cell))
        extent.add(mesh.nodes[node]);
    add_patches(cell, flux_parallel[cell], nullptr, conducts ? touched : others);
  }
  for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs)
    for (const mesh::EntitySets side = faces_on(mesh, pair.surfaces[0]);
         const int cell : conductor.cells)
      add_patches(cell, side[cell], &pair, touched);
  extent.reduce(comm);
  size = extent.diagonal();
  apex = nearest_to_touched_planes(extent.middle());

  const auto misses_apex = [&](const Patch &patch) {
    return patch.pair != nullptr ||
           std::abs(dot(apex - patch.point, patch.normal)) > negligible * size;
  };
  const bool has_two_ends = mesh.kinds.is_section()
                                ? section == mesh::Section::planar
                                : parallel::any(comm, std::ranges::any_of(touched, misses_apex));
  may_be_doubtful = has_two_ends && has_free_current(mesh, conductor, device, flux_parallel);
}

Point AppliedPotential::nearest_to_touched_planes(const Point &start) const
{
  LeastSquares distances(3), all(3);
  for (const auto &[point, n, area, pair] : touched)
    if (pair == nullptr)
      distances.add(area, std::array{n[0] * n, n[1] * n, n[2] * n}, dot(start - point, n) * n);
  all.include(comm, distances, 1);
  const std::vector<double> shift = all.solve();
  return start + Vector3{shift[0], shift[1], shift[2]};
}

Vector3 AppliedPotential::Patch::defect(const fem::VectorFunction &A) const
{
  const Vector3 image = pair == nullptr ? Vector3{}
                                        : pair->sign * transposed_product(pair->motion.rotation,
                                                                          A(pair->motion(point)));
  return cross(A(point) - image, normal);
}

bool AppliedPotential::runs_along(std::span<const Patch> patches, const fem::VectorFunction &A,
                                  const fem::VectorFunction &B) const
{
  double excess = 0;
  for (const Patch &patch : patches)
    excess += patch.area * (norm(patch.defect(A)) -
                            negligible * (size + norm(patch.point - apex)) * norm(B(patch.point)));
  return parallel::sum(comm, excess) > 0;
}

fem::VectorFunction AppliedPotential::operator()(const fem::VectorFunction &B)
{
  LeastSquares on_touched(n_gauges), on_others(n_gauges), all(n_gauges);
  const auto add = [&](LeastSquares &sum, const Patch &patch) {
    std::array<Vector3, n_gauges> columns{};
    for (int k = 0; k < n_gauges; ++k)
      columns[k] = patch.defect(
          [&](const Point &point) { return gauges(section, 1 / size * (point - apex))[k]; });
    sum.add(patch.area, columns, patch.defect([&](const Point &point) {
      return coils::vector_potential(section, B, apex, point);
    }));
  };
  parallel::collectively(comm, [&] {
    for (const Patch &patch : touched)
      add(on_touched, patch);
    for (const Patch &patch : others)
      if (const Vector3 field = B(patch.point);
          std::abs(dot(field, patch.normal)) <= negligible * norm(field))
        add(on_others, patch);
  });
  all.include(comm, on_touched, 1);
  constexpr double weight_of_others = 1e-7; // so that they settle only what is still open
  all.include(comm, on_others, weight_of_others);

  fem::VectorFunction A = [B, section = section, apex = apex, size = size,
                           factors = all.solve()](const Point &point) {
    Vector3 sum = coils::vector_potential(section, B, apex, point);
    const std::array<Vector3, n_gauges> terms = gauges(section, 1 / size * (point - apex));
    for (int k = 0; k < n_gauges; ++k)
      sum += factors[k] * terms[k];
    return sum;
  };

  if (runs_along(touched, A, B))
    refuse(location,
           "changes the flux through flux-parallel or periodic faces that a conductor touches, or "
           "through a ring of them. They act like a perfect conductor, which lets no flux change.\n"
           "Make the faces that the field crosses or surrounds Flux normal.");
  if (may_be_doubtful && runs_along(others, A, B)) {
    may_be_doubtful = false;
    log.warning(location.describe() +
                " changes the flux between a conductor and the flux-parallel walls that join its "
                "ends. They short it, and its net current depends on where they are.\nTo leave its "
                "ends open, make the walls beside it Flux normal.");
  }
  return A;
}

} // namespace curlew::physics::device
