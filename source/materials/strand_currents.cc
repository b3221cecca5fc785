#include <curlew/materials/constants.h>
#include <curlew/materials/strand_currents.h>

#include <cmath>

// With z = s mu0 sigma r^2, the fill factor f, and g = I2(sqrt z) / I0(sqrt z), the winding has the
// reluctivity (1 + f g) / (mu0 (1 - f g)). The drag is therefore 2 f / mu0 over
//
//     1 / g - f = 8 / z + 1 - f + 2 / (6 + z / (8 + z / (10 + ...)))
//               = 8 / z + 1 - f + 1 / (3 + 1 / (16 / z + 1 / (5 + 1 / (24 / z + 1 / (7 + ...))))).
namespace curlew::materials {

std::complex<double> strand_drag(const Strands &strands, double omega)
{
  const std::complex<double> z(0, omega * strands.diffusion_time);
  std::complex<double> tail = 0;
  for (int k = 20 + static_cast<int>(std::min(std::sqrt(z.imag()), 1e4)); k > 3; --k)
    tail = z / (2.0 * k + tail);
  const double f = strands.fill_factor;
  return 2 * f / mu0 * z / (8.0 + z * (1 - f + 2.0 / (6.0 + tail)));
}

// In time, the second form is a chain of dampers and springs, which ends at the term 7.
StrandStep::StrandStep(const Strands &strands, const std::array<Vector3, 3> &start,
                       double step_size)
    : before(start), size(step_size), reluctivity(2 * strands.fill_factor / mu0)
{
  Link inner{1.0 / 7, {}};
  for (int k = 2; k >= 0; --k) {
    mobilities[k] = 8 * (k + 1) * step_size / strands.diffusion_time;
    chains[k] = {mobilities[k] + inner.compliance, before[k] + inner.offset};
    const double share = 1 / ((2 * k + 1) * chains[k].compliance + 1); // of a spring beside it
    inner = {share * chains[k].compliance, share * chains[k].offset};
  }
  chains[0].compliance += 1 - strands.fill_factor;
}

SheetState StrandStep::pending() const
{
  const double drag = reluctivity / chains[0].compliance;
  return {.drag = drag, .offset = drag * chains[0].offset};
}

SheetState StrandStep::completed(const Vector3 &B) const
{
  SheetState state = pending();
  Vector3 h = 1 / chains[0].compliance * (B - chains[0].offset);
  for (int k = 0; k < 3; ++k) {
    if (k > 0) {
      const double spring = 2 * k + 1;
      h = 1 / (1 + spring * chains[k].compliance) * (h - spring * chains[k].offset);
    }
    state.profile[k] = before[k] + mobilities[k] * h;
    state.loss_density += reluctivity * mobilities[k] / size * dot(h, h);
  }
  return state;
}

} // namespace curlew::materials
