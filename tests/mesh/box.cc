#include "fixtures.h"

#include <curlew/mesh/numbering.h>

#include <gmock/gmock.h>

#include <cmath>
#include <set>

namespace curlew::mesh {
namespace {

using testing::HasSubstr;

Mesh make(const Options &options)
{
  return make_mesh(MPI_COMM_WORLD, options);
}

Options awkward_box()
{
  Options options = box_options({7, 5, 4}, {3, 2, 3});
  options.geometry.size = {2, 1, 0.5};
  options.geometry.grading = {4, 1, 0.5};
  options.geometry.distortion = 0.3;
  return options;
}

TEST(Box, IsConsistentAndIndependentOfTheRanks)
{
  for (const int refinements : {0, 1})
    for (const bool metis : {false, true}) {
      Options options = awkward_box();
      options.geometry.refinements = refinements;
      if (metis)
        options.partition = {5, {}, {}};
      const Mesh mesh = make(options);
      EXPECT_EQ(mesh.n_subdomains, metis ? 5 : 18);
      EXPECT_NEAR(straight_volume(mesh), 1, 1e-12);
      expect_consistent(mesh);
      expect_same_as_serial(mesh, make_mesh(MPI_COMM_SELF, options));
    }
}

TEST(Box, IsNumberedAtEveryOrder)
{
  const Mesh mesh = make(awkward_box());
  for (const int order : {1, 2, 4})
    expect_valid_numbering(mesh, order);
}

TEST(Box, GradingIsTheRatioOfTheLastWidthToTheFirst)
{
  Options options = box_options({6, 1, 1}, {1, 1, 1});
  options.geometry.grading = {10, 1, 1};
  const Mesh mesh = make_mesh(MPI_COMM_SELF, options);
  EXPECT_NEAR(straight_volume(mesh, 5) / straight_volume(mesh, 0), 10, 1e-12);
}

TEST(Box, PositionsGroupBlocksIntoOctants)
{
  const Mesh mesh = make_mesh(MPI_COMM_SELF, box_options({8, 8, 8}, {4, 4, 4}));
  std::set<std::array<int, 4>> pairings;
  for (const Subdomain &subdomain : mesh.subdomains) {
    const auto [x, y, z] = mesh.centre(subdomain.first_cell);
    pairings.insert({int(8 * subdomain.position), int(2 * x), int(2 * y), int(2 * z)});
  }
  EXPECT_EQ(pairings.size(), 8U);
}

TEST(Box, RanksMayHaveNoCells)
{
  const Mesh small = make(box_options({2, 1, 1}, {2, 1, 1}));
  expect_consistent(small);
  expect_valid_numbering(small, 2);

  Options options = awkward_box();
  const int n_ranks = parallel::size(MPI_COMM_WORLD);
  options.workload.coarse_ranks = n_ranks / 2;
  const Mesh mesh = make(options);
  EXPECT_EQ(mesh.n_cells() == 0, parallel::rank(mesh.comm) >= n_ranks - n_ranks / 2);
  expect_valid_numbering(mesh, 1);
}

TEST(Box, AutomaticSubdomainsShrinkWithTheOrder)
{
  Options options;
  const GlobalIndex at_order_1 = make(options).n_subdomains;
  options.workload.order = 3;
  EXPECT_GT(at_order_1, 1);
  EXPECT_GT(make(options).n_subdomains, at_order_1);
}

TEST(Box, RefusesWhatCannotBe)
{
  const auto message = [](const Options &options) { return refusal([&] { make(options); }); };
  EXPECT_THAT(message(box_options({100000, 100000, 100000}, {1, 1, 1})), HasSubstr("Mesh/Cells"));
  EXPECT_THAT(message(box_options({4, 4, 4}, {5, 1, 1})), HasSubstr("5 x 1 x 1 blocks"));

  Options options = awkward_box();
  options.workload.coarse_ranks = parallel::size(MPI_COMM_WORLD);
  EXPECT_THAT(message(options), HasSubstr("Coarse ranks"));
}

} // namespace
} // namespace curlew::mesh
