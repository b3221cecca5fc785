#include "cubes.h"
#include "fields.h"

#include <curlew/fem/cell_values.h>
#include <curlew/fem/functionals.h>
#include <curlew/fem/subdomain_assembler.h>
#include <curlew/parallel/messages.h>

#include <numbers>

namespace curlew::fem {
namespace {

using mesh::CellType;

using testing::noise;
using testing::random_field;

/// The images of a point in general position under all symmetries of a face.
std::vector<std::array<double, 2>> symmetric_points(int n_corners)
{
  constexpr double a = 0.13, b = 0.31, c = 1 - a - b;
  if (n_corners == 3)
    return {{a, b}, {b, a}, {a, c}, {c, a}, {b, c}, {c, b}};
  return {{a, b},     {b, a},     {1 - a, b},     {1 - b, a},
          {a, 1 - b}, {b, 1 - a}, {1 - a, 1 - b}, {1 - b, 1 - a}};
}

struct Trace {
  Vector3 point, tangential;
  int kind = 0; ///< of the cell and the face together
};

/// Adds the field on one face of all cells of a type.
void add_traces(const Space &space, const Field &field, CellType type, int face,
                std::vector<Trace> &traces)
{
  const mesh::ReferenceCell &reference = mesh::reference_cell(type);
  const Vector3 origin = reference.vertices[reference.faces[face][0]];
  const Vector3 s = reference.vertices[reference.faces[face][1]] - origin;
  const Vector3 t = reference.vertices[reference.faces[face][2]] - origin;
  std::vector<Vector3> places, u;
  for (const auto &point : symmetric_points(reference.n_corners(face)))
    places.push_back(origin + point[0] * s + point[1] * t);
  CellValues values(space, places);
  for (const int cell : space.cells()) {
    if (space.mesh().cell_types[cell] != type)
      continue;
    values.reinit(cell);
    values.values(testing::coefficients_of(space, field, cell), u);
    for (int q = 0; q < values.n_points(); ++q) {
      const Matrix3 &jacobian = values.geometry().jacobian(q).forward;
      const Vector3 normal = cross(product(jacobian, s), product(jacobian, t));
      traces.push_back({values.point(q), u[q] + -dot(u[q], normal) / dot(normal, normal) * normal,
                        10 * reference.n_corners(face) + static_cast<int>(type)});
    }
  }
}

/// Returns how many different pairs of types of cell meet, by a triangle or by a quadrangle.
int expect_continuity(const Space &space)
{
  const Field field = random_field(space);
  std::vector<Trace> own;
  for (const CellType type : space.mesh().kinds.types())
    for (int face = 0; face < mesh::reference_cell(type).n_faces(); ++face)
      add_traces(space, field, type, face, own);
  std::vector<Trace> all = testing::from_all_ranks(own);
  std::ranges::sort(all, {}, [](const Trace &trace) {
    return dot(trace.point, {1, 0.618, 0.271});
  });
  GlobalIndex pairs = 0;
  std::set<std::pair<int, int>> kinds;
  double jump = 0, largest = 0;
  for (std::size_t k = 1; k < all.size(); ++k)
    if (norm(all[k].point - all[k - 1].point) < 1e-12) {
      ++pairs;
      kinds.insert(std::minmax(all[k].kind, all[k - 1].kind));
      jump = std::max(jump, norm(all[k].tangential - all[k - 1].tangential));
      largest = std::max(largest, norm(all[k].tangential));
    }
  const mesh::Sizes &sizes = space.mesh().sizes;
  EXPECT_EQ(std::ssize(all) - pairs, 6 * sizes.faces + 2 * sizes.quadrangles);
  EXPECT_GT(largest, 1);
  EXPECT_LT(jump, 1e-10 * largest);
  return static_cast<int>(kinds.size());
}

class EdgeSpace : public testing::EachElement {};
INSTANTIATE_TEST_SUITE_P(All, EdgeSpace, testing::all_elements(), testing::element_name);

TEST_P(EdgeSpace, IsTangentiallyContinuous)
{
  const testing::Options settings = settings_for_element();
  const mesh::Mesh mesh = cube(settings, 5, 0.15);
  EXPECT_EQ(expect_continuity(make_space(mesh, settings, mesh.outer_faces)),
            filling() == mesh::Filling::mixed ? 12 : 1);
}

// The gradient is built from bddc::Edge alone, as the solver builds it.
TEST_P(EdgeSpace, HasGradientsWithoutCurl)
{
  const testing::Options settings = settings_for_element();
  const mesh::Mesh mesh = cube(settings, 3, 0.15);
  const Space space = make_space(mesh, settings, mesh.outer_faces);
  SubdomainAssembler assembler(space, {.mass = true});
  for (int s = 0; s < space.n_subdomains(); ++s) {
    bddc::Subdomain subdomain = space.outline(s);
    assembler.assemble(s, subdomain, [](const CellValues &, CellCoefficients &coefficients) {
      coefficients.alpha = coefficients.beta = {1};
    });
    std::vector<double> gradient(subdomain.dofs.size()), curl_term(gradient.size());
    for (const bddc::Edge &edge : subdomain.edges) {
      const auto potential = [&](int end) {
        return edge.fixed[end] ? 0 : noise(edge.vertices[end]);
      };
      gradient[edge.first_dof] = potential(1) - potential(0);
      for (int k = 1; k < edge.n_dofs; ++k)
        gradient[edge.first_dof + k] = noise(subdomain.dofs[edge.first_dof + k]);
    }
    subdomain.matrix.add_product(1, gradient, curl_term);
    subdomain.mass.add_product(-1, gradient, curl_term);
    for (const double entry : curl_term)
      EXPECT_NEAR(entry, 0, 1e-10);
  }
}

TEST_P(EdgeSpace, InterpolatesItsOwnFieldsExactlyOnSkewedCells)
{
  // Linear fields are in the space from order 2; the lowest order has the constants.
  const VectorFunction data = vector_function(
      input::VectorExpression(order() == 1 ? "1; 2; -3" : "y + 2*z; z - x + 1; x + 3*y"));
  const testing::Options settings = settings_for_element();
  const mesh::Mesh mesh = cube(settings, 2, 0.15);
  const Space space = make_space(mesh, settings, mesh.outer_faces);

  Field field = interpolate(space, data);
  EXPECT_LT(errors(space, field, data).l2, 1e-11);

  field.fixed = space.zero_field().fixed;
  BoundaryInterpolation(space).interpolate(data, field);
  EXPECT_LT(errors(space, field, data).l2, 1e-11);
}

TEST(EdgeSpaceOnBox, IsTangentiallyContinuousWithDealII)
{
  for (int order = 1; order <= Element::max_order; ++order) {
    const testing::Options settings = testing::settings_with(
        {"Mesh/Cells=3, 3, 3", "Mesh/Distortion=0.2", "Partition/Subdomains=3"});
    const mesh::Mesh mesh = mesh::make_mesh(MPI_COMM_WORLD, settings);
    expect_continuity(Space(mesh, Basis::nedelec(order, Library::deal_ii), {}));
  }
}

double volume_of(const std::string &file)
{
  const testing::Options settings =
      testing::settings_with({"Mesh/File=" CURLEW_SOURCE_DIR "/" + file});
  const mesh::Mesh mesh = mesh::make_mesh(MPI_COMM_WORLD, settings);
  const Space space = make_space(mesh, settings, mesh.outer_faces);
  const Errors norms = errors(space, space.zero_field(), [](const Vector3 &x) {
    return Vector3{-x[1] / 2, x[0] / 2, 0}; // its curl is a unit vector
  });
  return norms.curl * norms.curl;
}

// Straight cells would miss a tenth of each volume.
TEST(CurvedCells, FillTheirBodies)
{
  using std::numbers::pi;
  EXPECT_NEAR(volume_of("meshes/curved_ball.msh"), pi / 6, 2e-3);
  EXPECT_NEAR(volume_of("tests/mesh/samples/bend_hex20.msh"), 3 * pi / 4, 3e-3);
  EXPECT_NEAR(volume_of("tests/mesh/samples/bend_hex27.msh"), 3 * pi / 4, 3e-3);
}

} // namespace
} // namespace curlew::fem
