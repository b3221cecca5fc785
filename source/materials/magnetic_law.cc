#include <curlew/materials/magnetic_law.h>

namespace curlew::materials {

double MagneticLaw::secant(const Vector3 &B) const
{
  if (const std::optional<double> nu = scalar_reluctivity())
    return *nu;
  const Vector3 excess = B - remanence;
  if (const auto *saturating = std::get_if<SaturatingLaw>(&kind))
    return saturating->curve.at(norm(excess)).secant;
  if (const auto *laminated = std::get_if<LaminatedLaw>(&kind);
      laminated != nullptr && (laminated->drag != 0 || laminated->offset != Vector3{})) {
    LaminatedLaw at_rest = *laminated; // eddy currents may turn H against B
    at_rest.drag = 0;
    at_rest.offset = {};
    return MagneticLaw{at_rest, remanence}.secant(B);
  }
  const double square = dot(excess, excess);
  return square > 1e-200 ? dot(field_strength(B), excess) / square
                         : fem::extreme_eigenvalues(derivative(B))[0];
}

Vector3 MagneticLaw::material_flux_density(const Vector3 &B) const
{
  const auto *laminated = std::get_if<LaminatedLaw>(&kind);
  return laminated != nullptr ? laminated->metal_flux_density(B - remanence) : B - remanence;
}

MagneticLaw MagneticLaw::weak_field_law() const
{
  const auto initial_law = [](const ScaledCurve &curve) {
    const double nu = curve.at(0).secant;
    return LinearLaw{{nu, nu, nu}};
  };
  MagneticLaw weak = *this;
  if (const auto *saturating = std::get_if<SaturatingLaw>(&kind))
    weak.kind = initial_law(saturating->curve);
  else if (const auto *magnet = std::get_if<DemagnetisingLaw>(&kind))
    weak.kind = initial_law(magnet->curve);
  else if (auto *laminated = std::get_if<LaminatedLaw>(&weak.kind);
           laminated != nullptr && laminated->curve.is_given()) {
    laminated->metal = initial_law(laminated->curve);
    laminated->curve = nullptr;
  }
  return weak;
}

} // namespace curlew::materials
