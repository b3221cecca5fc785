#include "cubes.h"
#include "fields.h"

#include <curlew/fem/face_values.h>

#include <map>

namespace curlew::fem {
namespace {

using testing::coefficients_of;
using testing::random_field;

class Faces : public testing::EachElement {};
INSTANTIATE_TEST_SUITE_P(All, Faces, testing::all_elements(), testing::element_name);

/// What one cell sees at a point of a face.
struct Side {
  std::array<GlobalIndex, 4> face; ///< the ids of its vertices, ascending
  int q;
  Vector3 point, area, n_cross_u;
  double p;
};

std::vector<Side> sides_of(const Space &scalars, const Space &vectors)
{
  const mesh::Mesh &mesh = scalars.mesh();
  const Field p_field = random_field(scalars), u_field = random_field(vectors);
  FaceValues scalar_values(scalars, 3), vector_values(vectors, 3);

  std::vector<Side> sides;
  for (const int cell : scalars.cells())
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      std::array<GlobalIndex, 4> ids{-1, -1, -1, -1};
      for (int v = 0; v < mesh.reference(cell).n_corners(face); ++v)
        ids[v] = mesh.vertex_ids[mesh.nodes_of(cell)[mesh.reference(cell).faces[face][v]]];
      std::ranges::sort(ids);
      scalar_values.reinit(cell, face);
      vector_values.reinit(cell, face);
      std::vector<double> p(scalar_values.n_points());
      std::vector<Vector3> u(vector_values.n_points());
      scalar_values.basis().values(coefficients_of(scalars, p_field, cell), p);
      vector_values.basis().values(coefficients_of(vectors, u_field, cell), u);
      for (int q = 0; q < scalar_values.n_points(); ++q)
        sides.push_back({ids, q, scalar_values.point(q),
                         scalar_values.JxW(q) * scalar_values.normal(q),
                         cross(vector_values.normal(q), u[q]), p[q]});
    }
  return testing::from_all_ranks(sides);
}

TEST_P(Faces, ShowBothCellsTheSamePointsAndTracesOfRandomFields)
{
  const mesh::Mesh mesh = curved_cube(3);
  const std::vector<bool> part = testing::random_cells(mesh, 0.8);
  const Space scalars(mesh, Basis::lagrange(order()), {}, part);
  const Space vectors(mesh, Basis::nedelec(order(), Library::basix), {}, part);

  std::map<std::pair<std::array<GlobalIndex, 4>, int>, Side> first_seen;
  int pairs = 0;
  for (const Side &side : sides_of(scalars, vectors)) {
    const auto [entry, is_new] = first_seen.try_emplace({side.face, side.q}, side);
    if (is_new)
      continue;
    ++pairs;
    const Side &other = entry->second;
    ASSERT_LT(norm(side.point - other.point), 1e-13);
    ASSERT_LT(norm(side.area + other.area), 1e-13);
    ASSERT_LT(norm(side.n_cross_u + other.n_cross_u), 1e-9);
    ASSERT_NEAR(side.p, other.p, 1e-12);
  }
  EXPECT_GT(pairs, 80);
}

/// In each cell and for each of its functions, the integral inside equals that over the faces.
template <typename Inside, typename OnFace>
void expect_equal_integrals(const Space &space, Inside inside, OnFace on_face)
{
  const int degree = space.order() + 5; // that of the Jacobian is at most 5
  CellValues values(space, degree);
  FaceValues faces(space, degree);
  for (const int cell : space.cells()) {
    std::vector<double> volume(space.element(cell).size()), surface(volume.size());
    values.reinit(cell);
    inside(values, volume);
    for (int face = 0; face < space.mesh().reference(cell).n_faces(); ++face) {
      faces.reinit(cell, face);
      on_face(faces, surface);
    }
    EXPECT_GT(std::ranges::max(volume) - std::ranges::min(volume), 1e-3);
    for (std::size_t i = 0; i < volume.size(); ++i)
      ASSERT_NEAR(volume[i], surface[i], 1e-12) << "function " << i;
  }
}

// (x, grad q) + (3, q) = <x . n, q>
TEST_P(Faces, ObeyTheDivergenceTheoremOnCurvedCells)
{
  const mesh::Mesh mesh = curved_cube(2);
  expect_equal_integrals(
      Space(mesh, Basis::lagrange(order()), {}),
      [](const CellValues &values, std::span<double> integrals) {
        values.integrate_gradients(values.points(), integrals);
        values.integrate_values(std::vector<double>(values.n_points(), 3), integrals);
      },
      [](const FaceValues &face, std::span<double> integrals) {
        std::vector<double> flux(face.n_points());
        for (int q = 0; q < face.n_points(); ++q)
          flux[q] = dot(face.point(q), face.normal(q));
        face.integrate_values(flux, integrals);
      });
}

// (x, curl v) = <x cross n, v>, since x has no curl.
TEST_P(Faces, ObeyStokesTheoremOnCurvedCells)
{
  const mesh::Mesh mesh = curved_cube(2);
  expect_equal_integrals(
      Space(mesh, Basis::nedelec(order(), Library::basix), {}, testing::random_cells(mesh, 0.3)),
      [](const CellValues &values, std::span<double> integrals) {
        values.integrate_curls(values.points(), integrals);
      },
      [](const FaceValues &face, std::span<double> integrals) {
        std::vector<Vector3> twist(face.n_points());
        for (int q = 0; q < face.n_points(); ++q)
          twist[q] = cross(face.point(q), face.normal(q));
        face.integrate_values(twist, integrals);
      });
}

} // namespace
} // namespace curlew::fem
