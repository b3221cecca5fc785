#pragma once

#include <curlew/materials/bh_curve.h>

namespace curlew::materials {

/// A B-H curve whose magnetisation, B - mu0 H, is multiplied by a factor. With the curve's own flux
/// density b, that is B = factor b + (1 - factor) mu0 H. A pointer to a curve converts to it.
class ScaledCurve {
public:
  /// The curve must outlive this. If it is null, only is_given() may be called.
  ScaledCurve(const BHCurve *its_curve = nullptr, double its_factor = 1)
      : curve(its_curve), factor(its_factor)
  {
  }

  bool is_given() const { return curve != nullptr; }

  // These two have the meaning of their namesakes in BHCurve.
  BHCurve::Value at(double B) const { return factor == 1 ? curve->at(B) : scaled_at(B); }
  double flux_density(double H) const;

private:
  BHCurve::Value scaled_at(double B) const;

  const BHCurve *curve;
  double factor;
};

} // namespace curlew::materials
