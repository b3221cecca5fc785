#include "model.h"

#include <curlew/bddc/regions.h>

#include <gmock/gmock.h>

namespace curlew::bddc::testing {
namespace {

using ::testing::ElementsAre;

/// Cells in a row, each sharing an unknown with the next.
Subdomain row_of(const std::vector<Coefficient> &alphas)
{
  Subdomain subdomain;
  subdomain.dofs.resize(alphas.size() + 1);
  for (int c = 0; c < std::ssize(alphas); ++c) {
    subdomain.cells.push_back({c % 2, 1.0 + c, 1, alphas[c], {}});
    subdomain.cell_dofs.append(std::array{c, c + 1});
  }
  return subdomain;
}

std::vector<int> relaxed(const std::vector<Coefficient> &alphas, Aggregation aggregation)
{
  Options options;
  options.aggregation = aggregation;
  return cell_regions(row_of(alphas), Objects::relaxed, options);
}

TEST(Regions, IntervalsJoinDistantCellsAndGrowingDoesNot)
{
  const std::vector<Coefficient> alphas{{1, 2}, {50, 60}, {500, 600}, {2, 3}};
  EXPECT_THAT(relaxed(alphas, Aggregation::intervals), ElementsAre(0, 0, 1, 0));
  EXPECT_THAT(relaxed(alphas, Aggregation::growing), ElementsAre(0, 0, 1, 2));
}

TEST(Regions, ACellOfHighContrastStandsAlone)
{
  for (const Aggregation aggregation : {Aggregation::intervals, Aggregation::growing})
    EXPECT_THAT(relaxed({{1, 1}, {1, 1}, {1, 500}, {1, 500}}, aggregation),
                ElementsAre(0, 0, 1, 2));
}

TEST(Regions, AlphaMayVanish)
{
  for (const Aggregation aggregation : {Aggregation::intervals, Aggregation::growing})
    EXPECT_THAT(relaxed({{0, 0}, {0, 1e-30}, {1e3, 1e3}}, aggregation), ElementsAre(0, 0, 1));
  EXPECT_GT(Regions(row_of({{0, 0, 0}}), Objects::relaxed, Scaling::alpha, {}).weight(0), 0);
}

TEST(Regions, WeightsAreVolumeAverages)
{
  const Regions regions(row_of({{2, 2, 2}, {7, 7, 7}, {6, 6, 6}}), Objects::physics, Scaling::alpha,
                        {});
  EXPECT_DOUBLE_EQ(regions.weight(0), (1 * 2 + 3 * 6) / 4.0);
  EXPECT_DOUBLE_EQ(regions.weight(1), 7);
  EXPECT_EQ(regions.at(0).size(), 1);
  EXPECT_EQ(regions.at(1).size(), 2);
}

} // namespace
} // namespace curlew::bddc::testing
