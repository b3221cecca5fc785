#include "../input/refusal.h"
#include "layers.h"

#include <fmt/format.h>

// Shields in applied fields, and fields whose sources are not outside.
namespace curlew::testing::applied_fields {
namespace {

using layers::expect_near;

/// A closed box in a cube of 1 m. A uniform field is no function of the edge space on distorted
/// cells, and a field with a gradient is none on any cell of order 1.
std::vector<Overrides> shields()
{
  const Overrides box{"Mesh/Cells=6,6,6",
                      "Partition/Subdomains=4",
                      "Solver/Tolerance=1e-9",
                      "Materials/default/Relative permeability=1",
                      "Materials/box/Region=abs(max(abs(x-0.5),abs(y-0.5),abs(z-0.5))-0.25)<0.08",
                      "Output/Probes=inside: 0.45, 0.54, 0.57"};
  return {box + Overrides{"Mesh/Distortion=0.2", "Boundary/Applied flux density=0;0;1"},
          box + Overrides{"Boundary/Applied flux density=z;0;x"}};
}

TEST(AppliedField, FallsInsideAShieldAsItsPermeabilityRises)
{
  for (const Overrides &shield : shields()) {
    const auto times_mu = [&](double mu) {
      return mu *
             run_case(shield + Overrides{"Problem=magnetostatic",
                                         fmt::format("Materials/box/Relative permeability={}", mu)})
                 .probe("inside", "B_z");
    };
    expect_near(times_mu(1e5), times_mu(1e3), 0.01);
  }
}

TEST(AppliedField, VanishesInsideAPerfectConductor)
{
  for (const Overrides &shield : shields()) {
    const Outcome run = run_case(shield + Overrides{"Problem=harmonic", "Frequencies=1e4",
                                                    "Materials/box/Conductivity=1e9"});
    EXPECT_LT(std::abs(run.probe("inside", "B_abs")), 1e-4);
  }
}

std::function<void()> checking(const std::string &field)
{
  return [=] {
    check_case({"Problem=magnetostatic", "Mesh/Cells=5,5,5", "Partition/Subdomains=4",
                "Boundary/Applied flux density=" + field});
  };
}

/// That of a line current along z, whose core has this radius.
std::string wire(double x, double radius)
{
  return fmt::format("-(y-0.53)/{0}; (x-{1})/{0}; 0",
                     fmt::format("max((x-{})^2+(y-0.53)^2, {})", x, radius * radius), x);
}

std::string dipole(double z)
{
  const std::string r2 = fmt::format("((x-0.47)^2+(y-0.56)^2+(z-{})^2)", z);
  return fmt::format("3*(x-0.47)*(z-{1})/{0}^2.5; 3*(y-0.56)*(z-{1})/{0}^2.5; "
                     "(3*(z-{1})^2-{0})/{0}^2.5",
                     r2, z);
}

TEST(AppliedField, IsRefusedIfItsSourceLiesBetweenTheSamples)
{
  for (const std::string &field :
       {wire(0.44, 0), wire(0.44, 0.002), dipole(0.35), std::string("0; 0; x<0.4"),
        std::string("0; 0; (x-0.5)^2+(y-0.5)^2<0.1"), std::string("x<0.45; 0; 0")}) {
    SCOPED_TRACE(field);
    input::expect_refusal(checking(field), {"Applied flux density has a source inside the mesh"});
  }
}

TEST(AppliedField, IsAcceptedIfItsSourceLiesJustOutside)
{
  for (const std::string &field :
       {wire(1.01, 0), dipole(1.02), std::string("0; 0; x<1"), std::string("x-0.5; 0.5-y; 0")})
    EXPECT_NO_THROW(checking(field)()) << field;
}

} // namespace
} // namespace curlew::testing::applied_fields
