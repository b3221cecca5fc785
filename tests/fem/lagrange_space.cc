#include "cubes.h"
#include "fields.h"
#include "gradient_matrix.h"

#include <curlew/fem/face_values.h>
#include <curlew/fem/interpolation.h>
#include <curlew/fem/system.h>
#include <curlew/linalg/vectors.h>

#include <map>
#include <set>

namespace curlew::fem {
namespace {

using testing::coefficients_of;
using testing::random_cells;
using testing::random_field;

class LagrangeSpace : public testing::EachElement {
protected:
  static Basis lagrange() { return Basis::lagrange(order()); }
  static Basis nedelec() { return Basis::nedelec(order(), Library::basix); }

  /// In gradients of size 10 to 100. The edge basis loses a digit with each order.
  static double round_off() { return 1e-13 * std::pow(10, order()); }
};
INSTANTIATE_TEST_SUITE_P(All, LagrangeSpace, testing::all_elements(), testing::element_name);

struct Node {
  GlobalIndex dof;
  Vector3 place;
};

/// For a space without fixed unknowns.
std::vector<Node> nodes_of_all_cells(const Space &space)
{
  std::vector<Node> nodes;

  for (int s = 0; s < space.n_subdomains(); ++s) {
    const std::vector<GlobalIndex> dofs = space.outline(s).dofs;
    for (const int cell : space.cells(s)) {
      Geometry map(space, space.element(cell).nodes());
      map.reinit(cell);
      for (int i = 0; i < map.n_points(); ++i)
        nodes.push_back({dofs[space.cell_dofs(cell)[i]], map.point(i)});
    }
  }
  return testing::from_all_ranks(nodes);
}

void expect_one_number_for_each_place(const Space &space)
{
  std::map<GlobalIndex, Vector3> places;
  for (const Node &node : nodes_of_all_cells(space))
    ASSERT_LT(norm(places.try_emplace(node.dof, node.place).first->second - node.place), 1e-12);
  std::set<std::array<long, 3>> different;
  for (const auto &[dof, x] : places)
    different.insert({std::lround(1e6 * x[0]), std::lround(1e6 * x[1]), std::lround(1e6 * x[2])});
  EXPECT_EQ(different.size(), places.size());
  ASSERT_EQ(std::ssize(places), space.n_dofs());
  EXPECT_EQ(places.begin()->first, 0);
  EXPECT_EQ(places.rbegin()->first, space.n_dofs() - 1);
}

TEST_P(LagrangeSpace, HasOneUnknownAtEachNodeOfTheMeshOrAPart)
{
  const mesh::Mesh mesh = curved_cube(3);
  const Space whole(mesh, lagrange(), {});
  if (filling() != mesh::Filling::mixed) {
    EXPECT_EQ(whole.n_dofs(), std::lround(std::pow(3 * order() + 1, 3)));
  }
  expect_one_number_for_each_place(whole);
  expect_one_number_for_each_place(Space(mesh, lagrange(), {}, random_cells(mesh, 0.25)));

  std::vector<bool> last_cell; // most ranks and subdomains have none of it
  for (const GlobalIndex id : mesh.cell_ids)
    last_cell.push_back(id == mesh.sizes.cells - 1);
  const Space single(mesh, lagrange(), {}, last_cell);
  EXPECT_EQ(single.n_dofs(),
            parallel::sum(mesh.comm,
                          single.cells().empty() ? 0 : single.element(single.cells()[0]).size()));
  EXPECT_EQ(parallel::sum(mesh.comm, single.n_subdomains()), 1);
  expect_one_number_for_each_place(single);
}

TEST_P(LagrangeSpace, InterpolatesPolynomialsOfItsOrderExactly)
{
  const Vector3 slope{1, -2, 0.5};
  const mesh::Mesh mesh = cube(2, 0.15);
  const Space space(mesh, lagrange(), whole_boundary(mesh));
  const Field field =
      interpolate(space, [&](const Vector3 &x) { return std::pow(dot(slope, x), order()); });

  CellValues values(space, std::vector<Vector3>{{0.1, 0.2, 0.3}});
  for (const int cell : space.cells()) {
    values.reinit(cell);
    double p = 0;
    Vector3 gradient{};
    values.values(coefficients_of(space, field, cell), {&p, 1});
    values.gradients(coefficients_of(space, field, cell), {&gradient, 1});
    const double s = dot(slope, values.point(0));
    EXPECT_NEAR(p, std::pow(s, order()), 1e-12);
    EXPECT_LT(norm(gradient + -order() * std::pow(s, order() - 1) * slope), 1e-11);
  }
}

TEST_P(LagrangeSpace, FixesAndAssignsJustTheEntitiesGiven)
{
  const mesh::Mesh mesh = cube(2, 0);
  const Space space(mesh, lagrange(), whole_boundary(mesh));
  Field field = space.zero_field();
  assign(space, field, whole_boundary(mesh), 7);
  EXPECT_EQ(field.free, space.zero_vectors());
  for (const std::vector<double> &fixed : field.fixed)
    EXPECT_EQ(fixed, std::vector<double>(fixed.size(), 7));

  const Vector3 centre{0.5, 0.5, 0.5};
  const Space pinned(mesh, lagrange(), testing::vertex_at(mesh, centre));
  const Field distance = interpolate(pinned, [&](const Vector3 &x) { return norm(x - centre); });
  for (int s = 0; s < pinned.n_subdomains(); ++s) {
    EXPECT_LE(distance.fixed[s].size(), 1);
    EXPECT_GT(std::ranges::min(distance.free[s]), 0.1);
  }
}

/// The largest of |grad p - u| where both spaces are, and of |curl u| where the edge space is.
std::array<double, 2> gradient_defects(const Space &scalars, const Field &p, const Space &vectors,
                                       const Field &u)
{
  const std::vector<Vector3> places{{0.1, 0.2, 0.3}};
  CellValues scalar_values(scalars, places), vector_values(vectors, places);
  std::array<double, 2> defects{};
  for (const int cell : vectors.cells()) {
    Vector3 gradient{}, value{}, curl{};
    vector_values.reinit(cell);
    vector_values.values(coefficients_of(vectors, u, cell), {&value, 1});
    vector_values.curls(coefficients_of(vectors, u, cell), {&curl, 1});
    defects[1] = std::max(defects[1], norm(curl));
    if (!scalars.contains(cell))
      continue;
    scalar_values.reinit(cell);
    scalar_values.gradients(coefficients_of(scalars, p, cell), {&gradient, 1});
    defects[0] = std::max(defects[0], norm(gradient - value));
  }
  return defects;
}

TEST_P(LagrangeSpace, HasADiscreteGradientThatIsExactAndWithoutCurl)
{
  const mesh::Mesh mesh = curved_cube(3);
  const Space scalars(mesh, lagrange(), whole_boundary(mesh));
  const Field p = random_field(scalars);
  std::vector<Basis> elements{nedelec()};
  if (filling() == mesh::Filling::hexahedra && order() < 4)
    elements.push_back(Basis::nedelec(order(), Library::deal_ii));
  for (const Basis &element : elements) {
    const Space vectors(mesh, element, whole_boundary(mesh));
    const Field u{DiscreteGradient(scalars, vectors).apply(p.free), vectors.zero_field().fixed};
    const auto [error, curl] = gradient_defects(scalars, p, vectors, u);
    EXPECT_LT(error, round_off());
    EXPECT_LT(curl, 20 * round_off());
  }
}

TEST_P(LagrangeSpace, HasADiscreteGradientAndItsTransposeOnAPart)
{
  const mesh::Mesh mesh = cube(3, 0.15);
  const Space scalars(mesh, lagrange(), {}, random_cells(mesh, 0.25)), vectors(mesh, nedelec(), {});
  const DiscreteGradient gradient(scalars, vectors);
  const Field p = random_field(scalars);
  const Field u{gradient.apply(p.free), vectors.zero_field().fixed};
  EXPECT_LT(gradient_defects(scalars, p, vectors, u)[0], round_off());

  const bddc::SubdomainVectors anywhere = random_field(vectors).free;
  EXPECT_NEAR(linalg::dot(mesh.comm, gradient.apply_transpose(anywhere), p.free),
              linalg::dot(mesh.comm, anywhere, u.free), 1e-10);

  // G^T takes the load (F, v) of a source within the part to (F, grad q).
  const auto load_of = [&](const Space &space, auto integrate) {
    return assemble_load(space, [&](const CellValues &values, std::span<double> integrals) {
      if (scalars.contains(values.cell()))
        (values.*integrate)(values.points(), integrals);
    });
  };
  using Integrator = void (CellValues::*)(std::span<const Vector3>, std::span<double>) const;
  const double expected =
      linalg::dot(mesh.comm, load_of(scalars, &CellValues::integrate_gradients), p.free);
  const auto load = load_of(vectors, Integrator{&CellValues::integrate_values});
  EXPECT_GT(std::abs(expected), 1e-5);
  EXPECT_NEAR(linalg::dot(mesh.comm, gradient.apply_transpose(load), p.free), expected, 1e-12);
}

} // namespace
} // namespace curlew::fem
