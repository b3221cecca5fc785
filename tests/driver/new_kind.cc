// What a kind of problem gets from the driver without a line of its own.

#include "../scratch_folder.h"
#include "projection.h"

#include <curlew/driver/run.h>
#include <curlew/parallel/errors.h>

#include <gmock/gmock.h>

namespace curlew::driver {
namespace {

/// (1, 0, 0) + e_z x (x, y, z) lies in the edge space, so it is its own projection.
Case projection_with(const std::vector<std::string> &overrides = {})
{
  static const std::array table{projection::kind()};
  const char *file = "set Projected field = 1 - y; x; 0\n"
                     "set Mesh/Cells = 6, 6, 6\n"
                     "set Partition/Subdomains = 3, 2, 1\n"
                     "set Solver/Tolerance = 1e-10\n"
                     "set Output/Probes = spot: 0.3, 0.6, 0.5\n";
  return read_case(input::parse_document(file, "projection.prm", overrides), table);
}

TEST(NewKind, ReturnsItsNumbersAndProbesAsAValue)
{
  results::Log log(MPI_COMM_WORLD, results::Log::Screen::off);
  const Results results = run(MPI_COMM_WORLD, projection_with(), log);
  EXPECT_TRUE(results.summary.converged);
  EXPECT_NEAR(results.summary.entries["norm_squared"].get<double>(), 2.0 / 3, 1e-9);
  const std::vector distance_place_and_field{0.0, 0.3, 0.6, 0.5, 0.4, 0.3, 0.0};
  EXPECT_THAT(results.tables.at("probe_spot").rows.at(0),
              ::testing::Pointwise(::testing::DoubleNear(1e-8), distance_place_and_field));
}

TEST(NewKind, GetsItsFilesWritten)
{
  const testing::ScratchFolder folder;
  results::Log log(MPI_COMM_WORLD, results::Log::Screen::off);
  run(MPI_COMM_WORLD, projection_with(), log, Destination{.folder = folder.path / "output"});
  for (const char *name : {"summary.json", "solution.vtu", "probe_spot.csv", "parameters.prm"})
    EXPECT_TRUE(exists(folder.path / "output" / name)) << name;
}

TEST(NewKind, HasItsKeysCheckedAndListed)
{
  using ::testing::HasSubstr;
  EXPECT_THAT([] { projection_with({"Projected feild=0;0;0"}); },
              ::testing::ThrowsMessage<InputError>(HasSubstr("Projected field")));
  EXPECT_THAT(parameter_reference(std::array{projection::kind()}), HasSubstr("The field f."));
}

} // namespace
} // namespace curlew::driver
