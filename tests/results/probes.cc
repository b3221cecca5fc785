#include "../fem/cubes.h"

#include <curlew/parallel/errors.h>
#include <curlew/results/probes.h>

namespace curlew::results {
namespace {

using mesh::Filling;

/// The distance from each sample of the probe that is inside to the place where it was evaluated.
std::vector<double> displacements(const mesh::Mesh &mesh, const Probe &probe)
{
  const fem::Space space = fem::make_space(mesh, {}, mesh::EntitySets(mesh.n_cells()));
  const Quantities places{.fields = {{"place", 3}},
                          .append = [](const Sample &sample, std::vector<double> &values) {
                            values.insert(values.end(), sample.inside.begin(), sample.inside.end());
                          }};
  Options options;
  options.probes = {probe};
  const Table table = Probes(space, options).tables(space.zero_field(), places).at("probe_p");
  std::vector<double> result;
  for (const std::vector<double> &row : table.rows)
    result.push_back(norm(Point{row[1], row[2], row[3]} - Point{row[4], row[5], row[6]}));
  return result;
}

Probe point_probe(const Point &point)
{
  return {.name = "p", .from = point, .to = point};
}

/// From the unit cube to a sector of a tube: 1 < r < 2, an angle of 1.5, and a length of 20.
Point on_tube(const Point &x)
{
  return {(1 + x[0]) * std::cos(1.5 * x[1]), (1 + x[0]) * std::sin(1.5 * x[1]), 20 * x[2]};
}

class ProbesOnWalls : public ::testing::TestWithParam<Filling> {
protected:
  static mesh::Mesh distribute(mesh::SerialMesh whole)
  {
    return mesh::make_mesh(MPI_COMM_WORLD, testing::settings_with({"Partition/Subdomains=6"}),
                           std::move(whole));
  }
};

TEST_P(ProbesOnWalls, ReachTheCircleAroundFlatFacesAndNoFurther)
{
  mesh::SerialMesh tube = mesh::scrambled_cube(GetParam(), 4, 0);
  std::ranges::transform(tube.nodes, tube.nodes.begin(), on_tube);
  const mesh::Mesh mesh = distribute(tube);
  const double sag = 2 * (1 - std::cos(1.5 / 8));

  for (const double y : {0.02, 0.125, 0.3, 0.625, 0.9}) {
    const auto along = displacements(mesh, {"p", on_tube({1, y, 0}), on_tube({1, y, 1}), 11});
    ASSERT_EQ(along.size(), 11) << y;
    EXPECT_LT(std::ranges::max(along), 1.5 * sag);
    EXPECT_THROW(displacements(mesh, point_probe(on_tube({1 + 3 * sag, y, 0.4}))), InputError);
  }
  for (const Point &off_a_flat_side : {Point{0.9, 0.4, 1.0001}, Point{0.6, -0.001, 0.4}})
    EXPECT_THROW(displacements(mesh, point_probe(on_tube(off_a_flat_side))), InputError);
}

TEST_P(ProbesOnWalls, ReachTheSurfaceAroundQuadraticFacesAndNoFurther)
{
  const mesh::Mesh mesh = distribute(testing::bent(mesh::scrambled_cube(GetParam(), 3, 0)));
  for (const double s : {0.25, 0.4, 0.6, 0.75})
    for (const Point &x : {Point{s, 0.45, 1}, Point{0, s, 0.55}, Point{0.6, 1, s}})
      EXPECT_LT(displacements(mesh, point_probe(testing::bend(x))).at(0), 2e-3);
  EXPECT_THROW(displacements(mesh, point_probe(testing::bend({0.4, 0.45, 1.01}))), InputError);
}

INSTANTIATE_TEST_SUITE_P(Cells, ProbesOnWalls,
                         ::testing::Values(Filling::tetrahedra, Filling::hexahedra,
                                           Filling::mixed));

} // namespace
} // namespace curlew::results
