#include <curlew/materials/magnetic_law.h>

#include <gtest/gtest.h>

#include <random>

namespace curlew::materials {
namespace {

/// Neighbouring chords differ in slope by up to a factor of 1e4.
BHCurve random_curve(unsigned seed)
{
  std::mt19937 engine(seed);
  std::uniform_real_distribution<double> uniform;
  std::vector<BHCurve::Point> points(1);
  for (unsigned k = 0; k <= seed % 12; ++k) {
    const double rise = 0.01 + 0.3 * uniform(engine);
    points.push_back(
        {points.back().B + rise, points.back().H + rise / mu0 * std::pow(1e-4, uniform(engine))});
  }
  return BHCurve(points);
}

TEST(BHCurves, PassThroughTheirPointsAndRiseBetweenThem)
{
  for (unsigned seed = 0; seed < 50; ++seed) {
    const BHCurve curve = random_curve(seed);
    for (const auto [B, H] : curve.points())
      EXPECT_NEAR(curve.at(B).secant * B, H, 1e-12 * H);
    for (int step = 0; step < 4000; ++step)
      ASSERT_GT(curve.at(1e-3 * step).differential, 0) << "seed " << seed;
    const auto [B, H] = curve.points().back();
    EXPECT_NEAR(curve.at(B + 1).secant * (B + 1), H + 1 / mu0, 1e-9 / mu0);
  }
}

/// One law of each kind.
std::vector<MagneticLaw> laws_with(const BHCurve &curve)
{
  const Vector3 remanence{0.1, 0, -0.2}, normal{0.6, 0, 0.8};
  const LinearLaw linear{{1e3, 4e4, 2e2}};
  return {{linear, remanence},
          {SaturatingLaw{&curve}},
          {SaturatingLaw{{&curve, 0.01}}},
          {SaturatingLaw{{&curve, 0}}},
          {DemagnetisingLaw{&curve, -1 * normal}, -1.2 * normal},
          {LaminatedLaw{linear, nullptr, normal, 0.9}},
          {LaminatedLaw{{}, &curve, normal, 0.9}},
          {LaminatedLaw{{}, {&curve, 0.4}, normal, 0.9}},
          {LaminatedLaw{{}, &curve, normal, 1}}};
}

constexpr Vector3 probing_direction{0.3, -0.5, 0.8};
constexpr double probing_step = 1e-7;

void expect_an_inverse_and_a_derivative(const MagneticLaw &law, const Vector3 &B)
{
  EXPECT_LE(norm(law.flux_density(law.field_strength(B)) - B), 1e-9);
  const Vector3 step = probing_step * probing_direction;
  const Vector3 slope =
      0.5 / probing_step * (law.field_strength(B + step) - law.field_strength(B - step));
  EXPECT_LT(norm(slope - product(law.derivative(B), probing_direction)), 1e-4 * norm(slope));
  EXPECT_LT(norm(product(inverse(law.derivative(B)), slope) - probing_direction), 1e-2);
}

TEST(MagneticLaws, AreInvertibleAndTheDerivativesOfTheirEnergy)
{
  for (unsigned seed = 1; seed < 50; ++seed) {
    const BHCurve curve = random_curve(seed);
    for (const MagneticLaw &law : laws_with(curve)) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", kind " + std::to_string(law.kind.index()));
      const Vector3 B = 0.04 * seed * Vector3{0.6, 0.7, 0.2},
                    step = probing_step * probing_direction;
      expect_an_inverse_and_a_derivative(law, B);
      const Vector3 H = law.field_strength(B);
      EXPECT_NEAR((law.energy(B + step) - law.energy(B - step)) / (2 * probing_step),
                  dot(H, probing_direction), 1e-5 * norm(H));
    }
  }
}

TEST(MagneticLaws, OfLaminationsStaySoWithEddyCurrents)
{
  for (unsigned seed = 1; seed < 50; ++seed) {
    const BHCurve curve = random_curve(seed);
    for (const BHCurve *metal : {&curve, static_cast<const BHCurve *>(nullptr)})
      expect_an_inverse_and_a_derivative(
          {LaminatedLaw{{{1e3, 4e4, 2e2}}, metal, {0.6, 0, 0.8}, 0.95, 700, {80, 300, -60}}},
          0.04 * seed * Vector3{0.6, 0.7, 0.2});
  }
}

TEST(MagneticLaws, OfMagnetsHaveAKneeOnlyInAnOpposingField)
{
  const BHCurve curve({{0, 0}, {0.1, 2e4}, {0.4, 5e4}, {1.2, 6e4}}, 1.2);
  const Vector3 axis{0.6, 0, 0.8}, across{0, 1, 0};
  const MagneticLaw law{DemagnetisingLaw{&curve, axis}, 1.2 * axis};
  EXPECT_LT(norm(law.flux_density(6e4 * axis) - 1.5 * axis), 1e-12);
  EXPECT_LT(norm(law.flux_density(6e4 * across - 5e4 * axis) - 0.3 * across - 0.8 * axis), 1e-12);
}

} // namespace
} // namespace curlew::materials
