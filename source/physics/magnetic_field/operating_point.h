#pragma once

#include <curlew/fem/point_curls.h>
#include <curlew/materials/power_law.h>

namespace curlew::physics::magnetic_field {

/// A point on the curve of a law E(J), with the derivative there.
struct OperatingPoint {
  OperatingPoint() = default;
  OperatingPoint(const materials::Conduction &law, const Vector3 &current_density);

  Vector3 J{}, E{};
  fem::UniaxialTensor slope;
};

/// Where a law is best linearised next, and how far the present field is from obeying it.
struct Settled {
  OperatingPoint point;
  double defect = 0; ///< about twice the energy that is left to gain at this point, in W/m^3
};

/// The last linear solve has given a pair of J and E that obeys Faraday's law, but not the
/// material's. The surroundings of a point act like a source with an inner `impedance`, in ohm m,
/// which keeps E + impedance J as it is. This finds where that load line meets the law.
///
/// Newton's own choice is the point with the same J, for an infinite impedance. On a steep law that
/// is far off in E: it overshoots by powers of ten, and then returns by a factor of e at a time.
Settled settle(const materials::Conduction &law, double impedance, const Vector3 &J,
               const Vector3 &E);

/// By what fraction two slopes differ, beside an impedance that is in series with both.
double relative_change(const fem::UniaxialTensor &from, const fem::UniaxialTensor &to,
                       double impedance);

} // namespace curlew::physics::magnetic_field
