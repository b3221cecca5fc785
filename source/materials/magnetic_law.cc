#include <curlew/materials/magnetic_law.h>

namespace curlew::materials {
namespace {

/// The tensor with one eigenvalue along an axis, and another across it.
fem::SymmetricTensor uniaxial(const Vector3 &axis, double along, double across)
{
  const double magnitude = norm(axis), more = along - across;
  const auto [x, y, z] = magnitude > 0 ? 1 / magnitude * axis : Vector3{};
  return {.xx = across + more * x * x,
          .yy = across + more * y * y,
          .zz = across + more * z * z,
          .xy = more * x * y,
          .xz = more * x * z,
          .yz = more * y * z};
}

} // namespace

BHCurve::Value MagneticLaw::at(const Vector3 &B) const
{
  const Vector3 excess = B - remanence;
  if (curve != nullptr)
    return curve->at(norm(excess));
  return {.secant = reluctivity,
          .differential = reluctivity,
          .energy = reluctivity * dot(excess, excess) / 2};
}

fem::SymmetricTensor MagneticLaw::derivative(const Vector3 &B) const
{
  const BHCurve::Value nu = at(B);
  return uniaxial(B - remanence, nu.differential, nu.secant);
}

Vector3 MagneticLaw::flux_density(const Vector3 &H) const
{
  const double magnitude = norm(H);
  if (curve == nullptr || magnitude == 0)
    return remanence + 1 / reluctivity * H;
  return remanence + curve->flux_density(magnitude) / magnitude * H;
}

fem::SymmetricTensor MagneticLaw::permeability(const Vector3 &B) const
{
  const BHCurve::Value nu = at(B);
  return uniaxial(B - remanence, 1 / nu.differential, 1 / nu.secant);
}

Vector3 MagneticLaw::traction(const Vector3 &B, const Vector3 &n) const
{
  const BHCurve::Value value = at(B);
  const Vector3 H = value.secant * (B - remanence);
  return dot(B, n) * H - (dot(B, H) - value.energy) * n;
}

} // namespace curlew::materials
