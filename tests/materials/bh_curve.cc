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

TEST(BHCurves, HaveAnInverseWhoseDerivativeIsThePermeability)
{
  for (unsigned seed = 0; seed < 50; ++seed) {
    const BHCurve curve = random_curve(seed);
    const MagneticLaw law{.curve = &curve, .remanence = {0.1, 0, 0}};
    for (int step = 0; step < 400; ++step) {
      const Vector3 B = law.remanence + 0.0071 * step * Vector3{0.6, 0, -0.8};
      EXPECT_LE(norm(law.flux_density(law.field_strength(B)) - B), 1e-11);
      const fem::SymmetricTensor mu = law.permeability(B), nu = law.derivative(B);
      EXPECT_NEAR(mu.xx * nu.xx + mu.xy * nu.xy + mu.xz * nu.xz, 1, 1e-9);
    }
  }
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

TEST(MagneticLaws, AreTheDerivativesOfTheirEnergy)
{
  const Vector3 direction{0.3, -0.5, 0.8};
  for (unsigned seed = 0; seed < 50; ++seed) {
    const BHCurve curve = random_curve(seed);
    const MagneticLaw law{.curve = &curve, .remanence = {0.1, 0, -0.2}};
    const Vector3 B = 0.04 * seed * Vector3{0.6, 0.7, 0.2};
    const double h = 1e-7;
    const Vector3 above = B + h * direction, below = B - h * direction;
    const Vector3 H = law.field_strength(B);
    EXPECT_NEAR((law.at(above).energy - law.at(below).energy) / (2 * h), dot(H, direction),
                1e-6 * norm(H));
    const Vector3 slope = 0.5 / h * (law.field_strength(above) - law.field_strength(below));
    const auto [xx, yy, zz, xy, xz, yz] = law.derivative(B);
    const Matrix3 derivative{{{xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}}};
    EXPECT_LT(norm(slope - product(derivative, direction)), 1e-5 * norm(slope)) << "seed " << seed;
  }
}

} // namespace
} // namespace curlew::materials
