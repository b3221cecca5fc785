#include <curlew/materials/sheet_currents.h>

namespace curlew::materials {
namespace {

/// The loss density in the metal is sigma d^2 times this quadratic form of the profile's rate.
constexpr std::array<std::array<double, 3>, 3> dissipation{
    {{1.0 / 12, -1.0 / 60, 0}, {-1.0 / 60, 1.0 / 210, -1.0 / 1260}, {0, -1.0 / 1260, 1.0 / 1386}}};

/// The mean squares of the two higher polynomials.
constexpr std::array<double, 2> mean_squares{1.0 / 5, 1.0 / 9};

} // namespace

std::complex<double> sheet_drag(std::complex<double> reluctivity, double sluggishness, double omega)
{
  const std::complex<double> square = std::complex(0.0, omega * sluggishness / 4) / reluctivity;
  if (std::abs(square) < 1e-4) // the series, since the closed form would cancel
    return reluctivity * square * (1.0 / 3 - square / 45.0 + square * square / 472.5);
  const std::complex<double> x = std::sqrt(square);
  return reluctivity * (x / std::tanh(x) - 1.0);
}

// For the changes c of the coefficients, the two higher polynomials have the equations
//
//     nu mean_square_k (before_k + c_k) + damping sum_j dissipation_kj c_j = 0.
SheetStep::SheetStep(const LaminatedLaw &law, double sluggishness,
                     const std::array<Vector3, 3> &start, double step_size)
    : before(start), size(step_size), damping(sluggishness / step_size)
{
  const double nu = law.tangential_reluctivity(start[0]);
  const double a = nu * mean_squares[0] + damping * dissipation[1][1],
               b = damping * dissipation[1][2],
               c = nu * mean_squares[1] + damping * dissipation[2][2], determinant = a * c - b * b;
  const double coupling = -damping * dissipation[1][0] / determinant;
  follows = {c * coupling, -b * coupling};
  const Vector3 second = -nu * mean_squares[0] / determinant * start[1],
                fourth = -nu * mean_squares[1] / determinant * start[2];
  decays = {c * second - b * fourth, a * fourth - b * second};
}

SheetState SheetStep::pending() const
{
  const double drag = damping * (dissipation[0][0] + dissipation[0][1] * follows[0]);
  return {.drag = drag, .offset = drag * before[0] - damping * dissipation[0][1] * decays[0]};
}

SheetState SheetStep::completed(const Vector3 &b) const
{
  const Vector3 change = b - before[0];
  const std::array<Vector3, 3> changes{change, follows[0] * change + decays[0],
                                       follows[1] * change + decays[1]};
  SheetState state = pending();
  for (int k = 0; k < 3; ++k) {
    state.profile[k] = before[k] + changes[k];
    for (int j = 0; j < 3; ++j)
      state.loss_density += damping / size * dissipation[k][j] * dot(changes[k], changes[j]);
  }
  return state;
}

} // namespace curlew::materials
