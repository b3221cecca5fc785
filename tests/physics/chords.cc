#include "physics/vector_potential/chords.h"

#include <gtest/gtest.h>

namespace curlew::physics::vector_potential {
namespace {

class Chord : public ::testing::Test {
protected:
  const materials::BHCurve curve{{{.B = 0, .H = 0},
                                  {.B = 1, .H = 300},
                                  {.B = 1.5, .H = 1500},
                                  {.B = 1.8, .H = 1e4},
                                  {.B = 2.1, .H = 1e5}}};
  const materials::MagneticLaw law{materials::SaturatingLaw{&curve}};
  const Vector3 beyond_knee{1.2, -1.5, 0.4};
};

TEST_F(Chord, PassesThroughBothPointsOfTheLawAndIsDefinite)
{
  for (const Vector3 &other : {Vector3{0.9, -1, 0.1}, Vector3{-1, 0, 0.5}, Vector3{0, 0, 3}}) {
    const fem::SymmetricTensor nu = chord(law, beyond_knee, law.field_strength(other));
    const Vector3 rise = law.field_strength(beyond_knee) - law.field_strength(other);
    EXPECT_LT(norm(product(nu, beyond_knee - other) - rise), 1e-8 * norm(rise));
    EXPECT_GT(fem::extreme_eigenvalues(nu)[0], 0);
  }
}

TEST_F(Chord, LeavesTheTangentInProportionToItsLength)
{
  const auto departure = [&](double length) {
    const Vector3 H = law.field_strength(beyond_knee + length * Vector3{1, 0, 2}), any{1, 2, 3};
    return norm(product(chord(law, beyond_knee, H), any) -
                product(law.derivative(beyond_knee), any));
  };
  EXPECT_NEAR(departure(2e-3) / departure(1e-3), 2, 0.05);
  EXPECT_EQ(departure(0), 0);
}

} // namespace
} // namespace curlew::physics::vector_potential
