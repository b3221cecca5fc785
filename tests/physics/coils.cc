#include "coil_bench.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

namespace curlew::physics::coils {
namespace {

using mesh::CellType;
using ::testing::AllOf, ::testing::HasSubstr, ::testing::IsEmpty;

constexpr std::array cell_types{CellType::tetrahedron, CellType::hexahedron};

/// A ring of radii 2 and 3 and height 1, or a sector of it, in air.
Block ring_block(CellType type, double angle = full_turn, int n_around = 12, int degree = 2)
{
  return {.type = type,
          .size = {3, n_around, 3},
          .angle = angle,
          .geometry_degree = degree,
          .materials = {{"ring", "abs(sqrt(x^2 + y^2) - 2.45) < 0.5 && abs(z - 1.5) < 0.5"}}};
}

/// Two bars along z, of sections 1 and 2, whose ends lie on the only flux-parallel sides.
Block pair_block(CellType type = CellType::hexahedron)
{
  return {.type = type,
          .size = {6, 3, 3},
          .materials = {{"go", "abs(x - 1.5) < 0.5 && abs(y - 1.5) < 0.5"},
                        {"back", "abs(x - 4) < 1 && abs(y - 1.5) < 0.5"}},
          .flux_normal = {"xmin", "xmax", "ymin", "ymax"}};
}

Block block_with(std::array<int, 3> size, const std::string &region)
{
  return {.size = size, .materials = {{"coil", region}}};
}

/// Anticlockwise around the z axis, of magnitude factor * radius^power.
std::function<Vector3(Point)> azimuthal(double factor, double power = 0)
{
  return [=](Point p) {
    return factor * std::pow(std::hypot(p[0], p[1]), power - 1) * Vector3{-p[1], p[0], 0};
  };
}

std::function<Vector3(Point)> along_z(double value)
{
  return [=](Point) { return Vector3{0, 0, value}; };
}

TEST(Coils, LoadsAreBlindToGradientsAtEveryOrderOnCurvedCells)
{
  for (const CellType type : cell_types)
    for (int order = 1; order <= 4; ++order) {
      SCOPED_TRACE(order);
      Block block = ring_block(type, full_turn, 8);
      block.size[2] = 1;
      block.materials = {{"loop", "x^2 + y^2 < 3.8"}, {"formula", "x^2 + y^2 > 8.2"}};
      block.flux_normal = {"zmin", "zmax"};
      Bench bench(block, order);
      bench.add_coil(0, {}, order % 2 == 0 ? Type::stranded : Type::solid);
      bench.impress(1, "-y; x; 0");
      const CurrentDensity total = bench.sources().total(std::array{3.0});
      EXPECT_LT(bench.divergence(total), 1e-12);
      EXPECT_EQ(bench.error(total, 2, along_z(0)), 0);
    }
}

TEST(Coils, AStrandedRingHasEqualDensityAndFollowsItsAxis)
{
  for (const CellType type : cell_types) {
    Bench bench(ring_block(type), 2);
    bench.media[0].conductivity = [](const fem::CellValues &, int) {
      return materials::isotropic(5);
    };
    bench.add_coil(0).turns = 10;
    const double sense = type == CellType::hexahedron ? 1 : -1;
    bench.coils[0].axis = {0.3, 0, 2 * sense};
    const Sources sources = bench.sources();
    EXPECT_LT(bench.error(sources.per_ampere(0), 0, azimuthal(10 * sense)), 0.1);
    const Measures measures = sources.measures()[0];
    EXPECT_NEAR(measures.length, 2.5 * full_turn, 0.02);
    EXPECT_NEAR(measures.section, 1, 2e-3);
    EXPECT_NEAR(measures.resistance.value_or(0), 100 * 2.5 * full_turn / 5, 0.6);
  }
}

TEST(Coils, ASolidRingFollowsItsConductivity)
{
  Bench bench(ring_block(CellType::tetrahedron), 2);
  bench.add_coil(0, {}, Type::solid);
  const Sources uniform = bench.sources();
  EXPECT_LT(bench.error(uniform.per_ampere(0), 0, azimuthal(1 / std::log(1.5), -1)), 0.01);
  EXPECT_FALSE(uniform.measures()[0].resistance);

  // With sigma = r^2, J = r / 2.5, and the conductance is the integral of sigma / (2 pi r).
  bench.media[0].conductivity = [](const fem::CellValues &values, int q) {
    const Point &p = values.point(q);
    return materials::isotropic(p[0] * p[0] + p[1] * p[1]);
  };
  for (const solvers::Method method : {solvers::Method::bddc, solvers::Method::direct}) {
    bench.solver.method = method;
    const Sources graded = bench.sources();
    EXPECT_LT(bench.error(graded.per_ampere(0), 0, azimuthal(1 / 2.5, 1)), 0.015);
    EXPECT_NEAR(graded.measures()[0].resistance.value_or(0), full_turn / 2.5, 5e-3);
  }
}

TEST(Coils, PlanesOfSymmetryCutALoopOpenOrHalveItsSection)
{
  for (const double share : {1. / 24, 0.25, 0.5, 0.75})
    for (const double sense : {1, -1}) {
      SCOPED_TRACE(share);
      Block block = ring_block(CellType::hexahedron, share * full_turn, 2 + 12 * share);
      block.size[2] = 2;
      block.flux_normal = {"zmax"};
      Bench bench(block, 2);
      bench.add_coil(0, {}, sense > 0 ? Type::solid : Type::stranded).axis = {0, 0, sense};
      const CurrentDensity J = bench.sources().total(std::array{1.0});
      EXPECT_LT(bench.error(J, 0, sense > 0 ? azimuthal(1 / std::log(1.5), -1) : azimuthal(-1)),
                0.01);
      EXPECT_LT(bench.divergence(J), 1e-12);
    }
}

TEST(Coils, ACurrentEntersAtTheFirstTerminalAtAnyScale)
{
  for (const double scale : {1e-7, 1e3})
    for (const CellType type : cell_types) {
      Bench bench({.type = type,
                   .size = {5, 2, 4},
                   .scale = scale,
                   .materials = {{"bars", fmt::format("x / {0} < 1 || x / {0} > 3", scale)}}});
      bench.add_coil(0, {"zmax", "zmin"}).turns = 3;
      const Sources sources = bench.sources();
      const double density = 3 / (6 * scale * scale);
      EXPECT_LT(bench.error(sources.total(std::array{2.0}), 0, along_z(-2 * density)),
                1e-7 * density);
      EXPECT_NEAR(sources.measures()[0].length, 4 * scale, 1e-8 * scale);
      EXPECT_THAT(sources.describe()[0], HasSubstr("2 parallel pieces"));
    }
}

TEST(Coils, ACoilMayHaveNoVertexBetweenItsTerminals)
{
  Bench bench(block_with({3, 3, 1}, "x < 1 && y < 2"));
  bench.add_coil(0, {"zmin", "zmax"}, Type::solid);
  EXPECT_LT(bench.error(bench.sources().per_ampere(0), 0, along_z(0.5)), 1e-14);
}

TEST(Coils, ShapesThatLeaveTheCurrentUndecidedAreRefused)
{
  const auto refusal = [](const Block &block, const Point &axis = {0, 0, 1}) {
    Bench bench(block);
    bench.add_coil(0).axis = axis;
    return bench.refusal({1});
  };
  const std::string middle = "abs(z - 1.5) < 0.5", rim = "max(abs(x - 1.5), abs(y - 1.5)) > 0.5";
  const auto no_loop = AllOf(HasSubstr("Coils/coil is not a loop"), HasSubstr("Terminals"));
  EXPECT_THAT(refusal(block_with({3, 3, 3}, middle + " && y < 1")), no_loop);
  EXPECT_THAT(refusal(block_with({3, 3, 3}, rim + " ? 0 : 1")), no_loop);
  EXPECT_THAT(refusal(block_with({3, 3, 3}, "abs(z - 1.5) > 0.5 && " + rim)),
              HasSubstr("2 separate pieces"));
  EXPECT_THAT(refusal(block_with({5, 3, 3}, middle + " && (abs(y - 1.5) > 0.5 || "
                                                     "abs(abs(x - 2.5) - 1) > 0.5)")),
              HasSubstr("2 independent loops"));
  EXPECT_THAT(refusal(block_with({3, 3, 3}, middle + " && " + rim)), IsEmpty());
  EXPECT_THAT(refusal(block_with({3, 3, 3}, middle + " && " + rim), {1, 1, 0}),
              AllOf(HasSubstr("Coils/coil/Axis"), HasSubstr("Set it to 0, 0, 1")));
}

TEST(Coils, TerminalsThatCannotCarryTheCurrentAreRefused)
{
  const auto refusal = [](const std::string &region, std::vector<std::string> terminals) {
    Block block = block_with({3, 3, 3}, region);
    block.flux_normal = {"ymax"};
    Bench bench(block);
    bench.add_coil(0, std::move(terminals));
    return bench.refusal({1});
  };
  EXPECT_THAT(refusal("x < 1", {"zmin", "zmax"}), IsEmpty());
  EXPECT_THAT(refusal("x < 1", {"zmin", "top"}), HasSubstr("no surface of the mesh"));
  EXPECT_THAT(refusal("x < 1", {"xmin", "xmax"}), HasSubstr("\"xmax\", which has no face on"));
  EXPECT_THAT(refusal("x < 1", {"zmin", "ymin"}), HasSubstr("touch each other"));
  EXPECT_THAT(refusal("x < 1", {"zmin", "zmin"}), HasSubstr("touch each other"));
  EXPECT_THAT(refusal("x < 1", {"ymin", "y1"}), HasSubstr("inside the mesh"));
  EXPECT_THAT(refusal("x < 1", {"ymin", "ymax"}), HasSubstr("flux normal"));
  EXPECT_THAT(refusal("x < 1 || (x > 2 && z < 2)", {"zmin", "zmax"}),
              HasSubstr("misses the piece"));
}

TEST(Coils, ALoopAlongAFluxNormalTorusIsRefused)
{
  Block block = ring_block(CellType::tetrahedron, full_turn, 8, 1);
  block.flux_normal = {"xmin", "xmax", "zmin", "zmax"};
  Bench bench(block);
  bench.add_coil(0).turns = 7;
  EXPECT_THAT(bench.refusal({2}),
              AllOf(HasSubstr("Coils/ring"), HasSubstr("of 14 A"), HasSubstr("flux normal")));
  EXPECT_THAT(bench.refusal({0}), IsEmpty());
}

TEST(Coils, APairMayFlowWhereNeitherCanAlone)
{
  Bench bench(pair_block(CellType::tetrahedron), 2);
  bench.add_coil(0, {"zmin", "zmax"});
  bench.add_coil(1, {"zmax", "zmin"}).turns = 3;
  const Sources sources = bench.sources();
  EXPECT_FALSE(sources.has_return_path(0));
  EXPECT_THROW(sources.require_return_path(1, ""), InputError);
  EXPECT_NEAR(bench.work(sources.per_ampere(1), along_z(1)), -9, 1e-11);
  EXPECT_NEAR(bench.work(sources.total(std::array{1.0, 0.333333}), along_z(1)), 0, 1e-12);
  EXPECT_THAT(bench.refusal({1, 0.33}),
              AllOf(HasSubstr("Coils/go"), HasSubstr("Coils/back"), HasSubstr("0.01 A")));

  Block screened = pair_block();
  screened.flux_normal.pop_back();
  Bench alone(screened);
  alone.add_coil(0, {"zmin", "zmax"});
  EXPECT_TRUE(alone.sources().has_return_path(0));
}

TEST(ImpressedDensities, LoseOnlyWhatFacetsLeave)
{
  for (const CellType type : cell_types)
    for (const int order : {1, 2}) {
      Bench bench(ring_block(type, full_turn, 12, 1), order);
      bench.impress(0, "-y; x; 0");
      const CurrentDensity J = bench.sources().total({});
      EXPECT_LT(bench.divergence(J), 1e-12);
      EXPECT_LT(bench.error(J, 0, azimuthal(1, 1)), 0.4);
      EXPECT_EQ(bench.error(J, 1, along_z(0)), 0);
    }
}

TEST(ImpressedDensities, PassBetweenMaterialsAndThroughFluxParallelSides)
{
  Bench bench({.materials = {{"low", "x < 2 && z < 1"}, {"high", "x < 2 && z > 1"}}}, 2);
  bench.impress(0, "0; 0; 2");
  bench.impress(1, "0; 0; 2");
  const Sources sources = bench.sources();
  EXPECT_LT(bench.error(sources.total({}), 1, along_z(2)), 1e-12);
  EXPECT_THAT(sources.warnings({}), IsEmpty());

  const auto diverges = AllOf(HasSubstr("Current density"), HasSubstr("divergence"));
  for (const char *formulas : {"0; 0; 3", "0; 0; 0", "0; 0; 2 + 0.1 * (z - 1)", "1; 0; 2"}) {
    bench.impress(1, formulas);
    EXPECT_THAT(bench.refusal({}), diverges) << formulas;
  }
  bench.impress(1, "0; 0; sqrt(2 - z)");
  EXPECT_THAT(bench.refusal({}), HasSubstr("high/Current density"));
}

TEST(ImpressedDensities, MakeUpForASlightNetCurrentOnly)
{
  Bench bench(pair_block(), 2);
  bench.impress(1, "0; 0; -0.505");
  EXPECT_THAT(bench.refusal({}),
              AllOf(HasSubstr("back/Current density"), HasSubstr("flux normal")));

  bench.add_coil(0, {"zmin", "zmax"});
  const Sources sources = bench.sources();
  const CurrentDensity J = sources.total(std::array{1.0});
  EXPECT_LT(bench.error(J, 0, along_z(1)), 1e-8);
  EXPECT_LT(bench.error(J, 1, along_z(-0.5)), 1e-11);
  EXPECT_NEAR(bench.work(J, along_z(1)), 0, 1e-12);
  EXPECT_THAT(sources.warnings(std::array{1.0}), ::testing::ElementsAre(HasSubstr("0.01 A")));
  EXPECT_THAT(bench.refusal({1.1}), AllOf(HasSubstr("Coils/go"), HasSubstr("flux normal")));
}

} // namespace
} // namespace curlew::physics::coils
