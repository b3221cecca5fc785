#include "../scratch_folder.h"

#include <curlew/input/parameters.h>

#include <gtest/gtest.h>

#include <cmath>

namespace curlew::materials {
namespace {

/// The laws of a material that includes one of the shipped files.
class ShippedMaterial {
public:
  explicit ShippedMaterial(const std::string &name, double RRR = 100)
  {
    const testing::ScratchFolder folder;
    const std::string file = folder.path / "case.prm";
    if (parallel::rank(MPI_COMM_WORLD) == 0)
      std::ofstream(file) << "set Constants/RRR = " << RRR
                          << "\nsubsection Materials\nsubsection m\n"
                          << "include \"" CURLEW_SOURCE_DIR "/data/materials/" << name
                          << ".prm\"\nend\nend\n";
    const auto declare = [&] {
      input::Schema schema;
      for (const char *key : {"Resistivity", "Thermal conductivity", "Specific heat", "Density"})
        schema.add({"Materials", "m"},
                   {{key, formula(laws[key], input::Sign::any, input::material_variables), ""}});
      return schema;
    };
    input::interpret(input::read_document(MPI_COMM_WORLD, file), declare, [] {});
  }

  double operator()(const std::string &key, double T, double B = 0) const
  {
    input::Arguments arguments;
    arguments.T = T;
    arguments.B = {0, B, 0};
    return laws.at(key).at(arguments);
  }

private:
  std::map<std::string, input::Expression> laws;
};

// The references are the values of NIST's formulas at RRR = 100.
TEST(ShippedData, CopperHasTheValuesOfItsFits)
{
  const ShippedMaterial copper("copper");
  for (const auto &[T, rho, rho_at_10_tesla, k, c] :
       {std::array{4.0, 1.553e-10, 5.536e-10, 630.4, 0.09944},
        {20.0, 1.669e-10, 5.634e-10, 2412, 7.506},
        {77.0, 2.057e-9, 2.341e-9, 542.2, 195.9},
        {295.0, 1.705e-8, 1.725e-8, 401.3, 389.2}}) {
    EXPECT_NEAR(copper("Resistivity", T) / rho, 1, 1e-3);
    EXPECT_NEAR(copper("Resistivity", T, 10) / rho_at_10_tesla, 1, 5e-3);
    EXPECT_NEAR(copper("Thermal conductivity", T) / k, 1, 1e-3);
    EXPECT_NEAR(copper("Specific heat", T) / c, 1, 1e-3);
  }
  EXPECT_NEAR(ShippedMaterial("silver")("Resistivity", 77) / 2.768e-9, 1, 1e-3);
}

TEST(ShippedData, PureMetalsObeyTheirRatioAndTheLawOfWiedemannAndFranz)
{
  for (const auto &[name, Lorenz_at_4_kelvin] : {std::pair{"copper", 2.44e-8}, {"silver", 2e-8}})
    for (const double RRR : {30, 300}) {
      const ShippedMaterial metal(name, RRR);
      EXPECT_NEAR(metal("Resistivity", 273) / metal("Resistivity", 4) / RRR, 1, 0.05);
      for (const double T : {4, 295})
        for (const double B : {0, 5})
          EXPECT_NEAR(metal("Thermal conductivity", T, B) * metal("Resistivity", T, B) / T,
                      T == 4 ? Lorenz_at_4_kelvin : 2.4e-8, 0.16e-8);
      for (int k = 0; k < 40; ++k)
        EXPECT_GT(metal("Resistivity", 20, 1e-3 * std::pow(1.3, k + 1)),
                  metal("Resistivity", 20, 1e-3 * std::pow(1.3, k)));
    }
}

// Dulong and Petit's law gives 3 R per mole, which the metals nearly reach at room temperature.
TEST(ShippedData, HeatCapacitiesRiseToTheirClassicalValues)
{
  for (const auto &[name, molar_mass] : {std::pair{"copper", 0.0635},
                                         {"silver", 0.1079},
                                         {"hastelloy", 0.0632},
                                         {"stainless_steel", 0.055}}) {
    const ShippedMaterial metal(name);
    EXPECT_NEAR(metal("Specific heat", 300) * molar_mass / (3 * 8.314), 1, 0.07);
    for (int T = 4; T < 280; ++T)
      EXPECT_GT(metal("Specific heat", T + 1), metal("Specific heat", T)) << name << T;
  }
  EXPECT_NEAR(ShippedMaterial("hastelloy")("Thermal conductivity", 76.8) / 7.73, 1, 0.035);
  EXPECT_NEAR(ShippedMaterial("g10")("Thermal conductivity", 300), 0.608, 0.005);
}

} // namespace
} // namespace curlew::materials
