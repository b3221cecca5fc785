#include <curlew/input/text.h>
#include <curlew/materials/steinmetz.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::materials {

double Steinmetz::loss_density(double frequency, const std::array<Vector3, 2> &B) const
{
  const double real = dot(B[0], B[0]), imaginary = dot(B[1], B[1]);
  const double peak_square =
      (real + imaginary) / 2 + std::hypot((real - imaginary) / 2, dot(B[0], B[1]));
  return k * std::pow(frequency, alpha) * std::pow(peak_square, beta / 2);
}

input::Key steinmetz_key(std::optional<Steinmetz> &law)
{
  const auto bind = [](Steinmetz &member) {
    const input::Range positive = input::Range::above(0);
    const auto read = [&member, positive](const std::string &value,
                                          const input::Location &location) {
      Point numbers{};
      input::triple(numbers, positive).read(value, location);
      if (numbers[1] > 4 || numbers[2] > 6)
        refuse(location, "needs k, alpha and beta in this order, with alpha at most 4 and beta at "
                         "most 6. They are for a loss in W/m^3, with f in Hz and B in T.");
      member = {numbers[0], numbers[1], numbers[2]};
    };
    const auto write = [&member, positive] {
      Point numbers{member.k, member.alpha, member.beta};
      return input::triple(numbers, positive).write();
    };
    return input::Binding{{.triple = positive}, read, write};
  };
  return {"Steinmetz", input::or_absent(law, "", bind),
          "k, alpha and beta of a core loss of k f^alpha B^beta W/m^3, for the peak B. It is "
          "reported, and does not act back on the field."};
}

void CoreCycle::follow(const Steinmetz &law, const Vector3 &B, double step_length, double duration)
{
  if (duration > 0) {
    if (time_covered == 0)
      low = high = B - duration / step_length * (B - last);
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], B[axis]);
      high[axis] = std::max(high[axis], B[axis]);
    }
    integral += duration * std::pow(norm(B - last) / step_length, law.alpha);
    time_covered += duration;
  }
  last = B;
}

double CoreCycle::energy_density(const Steinmetz &law) const
{
  if (integral == 0)
    return 0;
  const auto [k, alpha, beta] = law;
  const double integral_of_cosine = // of |cos|^alpha over a period of 2 pi
      2 * std::sqrt(std::numbers::pi) * std::tgamma((alpha + 1) / 2) / std::tgamma(alpha / 2 + 1);
  const double k_i = k / (std::pow(2 * std::numbers::pi, alpha - 1) * std::pow(2, beta - alpha) *
                          integral_of_cosine);
  return k_i * std::pow(norm(high - low), beta - alpha) * integral;
}

} // namespace curlew::materials
