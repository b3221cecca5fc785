#include <curlew/materials/laminated_law.h>

#include <algorithm>
#include <cmath>

namespace curlew::materials {
namespace {

template <typename T>
using Column = std::array<T, 3>;

/// A matrix, stored by rows.
template <typename T>
using Square = std::array<Column<T>, 3>;

template <typename T>
Square<T> inverted(const Square<T> &m)
{
  Square<T> result;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j) {
      const int r = (j + 1) % 3, s = (j + 2) % 3, p = (i + 1) % 3, q = (i + 2) % 3;
      result[i][j] = m[r][p] * m[s][q] - m[r][q] * m[s][p];
    }
  const T factor =
      T(1) / (m[0][0] * result[0][0] + m[0][1] * result[1][0] + m[0][2] * result[2][0]);
  for (Column<T> &row : result)
    for (T &entry : row)
      entry *= factor;
  return result;
}

template <typename T>
Column<T> times(const Square<T> &m, const Column<T> &x)
{
  Column<T> y;
  for (int i = 0; i < 3; ++i)
    y[i] = m[i][0] * x[0] + m[i][1] * x[1] + m[i][2] * x[2];
  return y;
}

Square<double> square_of(const fem::SymmetricTensor &t)
{
  return {{{t.xx, t.xy, t.xz}, {t.xy, t.yy, t.yz}, {t.xz, t.yz, t.zz}}};
}

/// The linear maps from the metal's B to the means of B and of H.
template <typename T>
struct Mixture {
  /// For a metal whose H is `metal` times its B, plus the drag. With the projections N = n n^T and
  /// P = 1 - N, and with the metal's whole tensor S = metal + drag P, the maps are
  ///
  ///     B = (N + f P + (1 - f) mu0 P S) b,    H = (P S + f N S + (1 - f) N / mu0) b.
  Mixture(const LaminatedLaw &law, const Square<T> &metal, T drag)
  {
    const Vector3 &n = law.normal;
    const double f = law.stacking_factor;
    for (int j = 0; j < 3; ++j) {
      const T across = n[0] * metal[0][j] + n[1] * metal[1][j] + n[2] * metal[2][j];
      for (int i = 0; i < 3; ++i) {
        const double N = n[i] * n[j], P = (i == j ? 1 : 0) - N;
        const T tangential = metal[i][j] - n[i] * across + drag * P;
        to_B[i][j] = N + f * P + (1 - f) * mu0 * tangential;
        to_H[i][j] = tangential + f * n[i] * across + (1 - f) / mu0 * N;
      }
    }
  }

  /// The entries xx, yy, zz, xy, xz and yz of the map from B to H.
  std::array<T, 6> reluctivity() const
  {
    const Square<T> from_B = inverted(to_B);
    const auto entry = [&](int i, int j) {
      return to_H[i][0] * from_B[0][j] + to_H[i][1] * from_B[1][j] + to_H[i][2] * from_B[2][j];
    };
    return {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2), entry(1, 2)};
  }

  Square<T> to_B, to_H;
};

/// One part of the metal's B, which is `given` / (constant + factor nu) for its reluctivity nu.
struct Part {
  double given = 0, constant = 0, factor = 0;
};

/// Finds the secant reluctivity nu of the metal. Its tangential and normal B depend on nu, and
/// together must have the magnitude at which the curve has that nu. This magnitude is at most
/// `bound`.
double consistent_reluctivity(const ScaledCurve &curve, const std::array<Part, 2> &parts,
                              double bound)
{
  // The magnitude over the length of the two parts rises with the magnitude, and must be 1.
  // Newton's method finds that place, and bisection keeps it within bounds.
  double low = 0, high = bound, magnitude = bound;
  BHCurve::Value nu = curve.at(magnitude);
  for (int iteration = 0; magnitude > 0 && iteration < 100; ++iteration) {
    // `sum` adds up the squares of part / magnitude, and `fall` is minus half its derivative.
    double sum = 0, fall = 0;
    for (const auto &[given, constant, factor] : parts) {
      const double denominator = (constant + factor * nu.secant) * magnitude;
      const double square = std::pow(given / denominator, 2);
      sum += square;
      fall += square * (constant + factor * nu.differential) / denominator;
    }
    const double ratio = 1 / std::sqrt(sum);
    if (std::abs(ratio - 1) < 1e-14)
      break;
    (ratio > 1 ? high : low) = magnitude;
    const double next = magnitude - (ratio - 1) * sum / (ratio * fall);
    magnitude = next > low && next < high ? next : (low + high) / 2;
    nu = curve.at(magnitude);
    if (high - low < 1e-15 * high)
      break;
  }
  return nu.secant;
}

/// The metal's B and its secant reluctivities.
struct MetalState {
  Vector3 b{};
  LinearLaw secant;
};

MetalState metal_state(const LaminatedLaw &law, const Vector3 &B)
{
  const double f = law.stacking_factor, gap = (1 - f) * mu0;
  const Vector3 shifted = B + gap * law.offset;
  if (!law.curve.is_given()) {
    const Mixture<double> mixture(law, square_of(law.metal.derivative({})), law.drag);
    return {times(inverted(mixture.to_B), shifted), law.metal};
  }
  const Vector3 tangential = law.along_sheets(shifted);
  const double across = dot(B, law.normal), constant = f + gap * law.drag;
  const double nu =
      consistent_reluctivity(law.curve, {{{norm(tangential), constant, gap}, {across, 1, 0}}},
                             std::hypot(norm(tangential) / constant, across));
  return {1 / (constant + gap * nu) * tangential + across * law.normal, {{nu, nu, nu}}};
}

Vector3 tangential_field(const LaminatedLaw &law, const MetalState &state)
{
  return law.along_sheets(state.secant.field_strength(state.b) + law.drag * state.b) - law.offset;
}

Mixture<std::complex<double>>
mixture_for_phasors(const LaminatedLaw &law, std::complex<double> factor, std::complex<double> drag)
{
  Square<std::complex<double>> metal{};
  for (int axis = 0; axis < 3; ++axis)
    metal[axis][axis] = factor * law.metal.reluctivities[axis];
  return {law, metal, drag};
}

} // namespace

Vector3 LaminatedLaw::metal_flux_density(const Vector3 &B) const
{
  return metal_state(*this, B).b;
}

Vector3 LaminatedLaw::field_strength(const Vector3 &B) const
{
  const MetalState state = metal_state(*this, B);
  const Vector3 mean = stacking_factor * state.secant.field_strength(state.b) +
                       (1 - stacking_factor) / mu0 * state.b;
  return tangential_field(*this, state) + dot(mean, normal) * normal;
}

Vector3 LaminatedLaw::flux_density(const Vector3 &H) const
{
  const double f = stacking_factor;
  const Vector3 shifted = H + offset;
  LinearLaw secant = metal;
  if (curve.is_given()) {
    const double tangential = norm(along_sheets(shifted)), across = dot(H, normal);
    secant.reluctivities.fill(
        consistent_reluctivity(curve, {{{tangential, drag, 1}, {across, (1 - f) / mu0, f}}},
                               curve.flux_density(std::hypot(tangential, across / f))));
  }
  const Mixture<double> mixture(*this, square_of(secant.derivative({})), drag);
  const Vector3 b = times(inverted(mixture.to_H), shifted);
  return dot(b, normal) * normal + along_sheets(f * b + (1 - f) * mu0 * H);
}

fem::SymmetricTensor LaminatedLaw::derivative(const Vector3 &B) const
{
  const fem::SymmetricTensor metal_part =
      curve.is_given() ? SaturatingLaw{curve}.derivative(metal_flux_density(B))
                       : metal.derivative({});
  const auto [xx, yy, zz, xy, xz, yz] =
      Mixture<double>(*this, square_of(metal_part), drag).reluctivity();
  return {xx, yy, zz, xy, xz, yz};
}

double LaminatedLaw::energy(const Vector3 &B) const
{
  const MetalState state = metal_state(*this, B);
  const Vector3 gap_flux_density = dot(B, normal) * normal + mu0 * tangential_field(*this, state);
  const double metal_part =
      curve.is_given() ? curve.at(norm(state.b)).energy : metal.energy(state.b);
  return stacking_factor * metal_part +
         (1 - stacking_factor) * LinearLaw().energy(gap_flux_density);
}

double LaminatedLaw::tangential_reluctivity(const Vector3 &b) const
{
  if (curve.is_given())
    return curve.at(norm(b)).differential;
  // The eigenvalues of the metal's tensor within the plane have this sum and this product.
  const auto [x, y, z] = metal.reluctivities;
  const auto [nx, ny, nz] = normal;
  const double sum = x * (1 - nx * nx) + y * (1 - ny * ny) + z * (1 - nz * nz);
  const double product = y * z * nx * nx + x * z * ny * ny + x * y * nz * nz;
  return metal.is_isotropic()
             ? x
             : 2 * product / (sum + std::sqrt(std::max(0.0, sum * sum - 4 * product)));
}

ComplexReluctivity LaminatedLaw::for_phasors(std::complex<double> factor,
                                             std::complex<double> its_drag) const
{
  const auto [xx, yy, zz, xy, xz, yz] = mixture_for_phasors(*this, factor, its_drag).reluctivity();
  return {{xx.real(), yy.real(), zz.real(), xy.real(), xz.real(), yz.real()},
          {xx.imag(), yy.imag(), zz.imag(), xy.imag(), xz.imag(), yz.imag()}};
}

std::array<Vector3, 2> LaminatedLaw::phasor_in_metal(std::complex<double> factor,
                                                     std::complex<double> its_drag,
                                                     const std::array<Vector3, 2> &B) const
{
  const auto [x, y, z] = times(inverted(mixture_for_phasors(*this, factor, its_drag).to_B),
                               {{{B[0][0], B[1][0]}, {B[0][1], B[1][1]}, {B[0][2], B[1][2]}}});
  return {{{x.real(), y.real(), z.real()}, {x.imag(), y.imag(), z.imag()}}};
}

} // namespace curlew::materials
