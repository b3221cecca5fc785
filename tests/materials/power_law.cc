#include <curlew/materials/power_law.h>

#include <gtest/gtest.h>

#include <cmath>

namespace curlew::materials {
namespace {

Conduction superconductor(double exponent)
{
  Conduction law;
  law.critical_current_density = 1e8;
  law.exponent = exponent;
  return law;
}

TEST(Conduction, FollowsThePowerLaw)
{
  const Conduction law = superconductor(101);
  EXPECT_NEAR(law.electric_field({0, 1e8, 0})[1], 1e-4, 1e-16);
  EXPECT_NEAR(law.electric_field({1.1e8, 0, 0})[0] / (1e-4 * std::pow(1.1, 101)), 1, 1e-12);
  EXPECT_EQ(law.resistivity(0).differential, 0);
  EXPECT_DOUBLE_EQ(superconductor(1).resistivity(0).secant, 1e-12);
}

TEST(Conduction, StaysFiniteAndMonotoneFarBeyondJc)
{
  for (const double exponent : {1.0, 25.0, 1e4}) {
    double last = 0;
    for (int k = 0; k < 2000; ++k) {
      const double E = superconductor(exponent).electric_field({1e8 * std::pow(1.05, k), 0, 0})[0];
      ASSERT_TRUE(std::isfinite(E) && E > last) << exponent << ", " << k;
      last = E;
    }
  }
}

TEST(Conduction, SharesTheCurrentWithTheNormalStateAtOneField)
{
  for (const double exponent : {1.0, 25.0, 1e4})
    for (const double rho : {1e-13, 1e-9, 1e-3})
      for (const double E : {1e-9, 1e-4, 0.3, 1e4}) {
        Conduction law = superconductor(exponent);
        law.ohmic_resistivity = rho;
        const double J = 1e8 * std::pow(E / 1e-4, 1 / exponent) + E / rho;
        EXPECT_NEAR(law.electric_field({J, 0, 0})[0] / E, 1, 1e-9) << exponent << ", " << rho;
      }
}

TEST(Conduction, DerivativeMatchesDifferenceQuotients)
{
  for (const double normal_state : {std::numeric_limits<double>::infinity(), 1e-11})
    for (const double ratio : {0.9, 1.1, 5.0}) { // the last is on the tangent
      Conduction law = superconductor(25);
      law.ohmic_resistivity = normal_state;
      const Vector3 J = ratio * 1e8 / 7 * Vector3{2, -3, 6}, d = {1, 2, -2};
      const Vector3 quotient = law.electric_field(J + 0.5 * d) - law.electric_field(J - 0.5 * d);
      const fem::SymmetricTensor D = law.derivative(J);
      const Matrix3 columns = {{{D.xx, D.xy, D.xz}, {D.xy, D.yy, D.yz}, {D.xz, D.yz, D.zz}}};
      EXPECT_LT(norm(product(columns, d) - quotient), 1e-5 * norm(quotient));
    }
}

} // namespace
} // namespace curlew::materials
