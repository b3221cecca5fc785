#pragma once

#include <curlew/materials/scaled_curve.h>

// Saturation distorts a sine, and phasors can follow only the fundamentals of B and H.
namespace curlew::materials {

/// The field that is taken to be a pure sine, while the other has harmonics.
enum class Sinusoid { field_strength, flux_density };

/// The curve between the amplitudes of the two fundamentals. For a sinusoidal H of amplitude h,
/// that of B is (4 / pi) times the integral of B(h sin s) sin s from 0 to pi / 2, and conversely.
BHCurve effective_curve(const BHCurve &curve, Sinusoid sinusoid);

/// H / B at the point of the curve that has the same product B H as the point (B, reluctivity B).
double reluctivity_at_equal_product(const ScaledCurve &curve, double B, double reluctivity);

} // namespace curlew::materials
