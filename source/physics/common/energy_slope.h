#pragma once

#include <curlew/linalg/vector3.h>

#include <optional>
#include <vector>

namespace curlew::physics {

/// The part of an energy's slope, along a direction of Newton's method, that the points with one
/// kind of nonlinear law contribute. `response` is the law's member that gives the energy's
/// gradient, as H(B) does. Keeping the points makes each trial of a line search one cheap pass.
template <typename Law, Vector3 (Law::*response)(const Vector3 &) const>
class SlopeTerms {
public:
  /// Adds a point at which the law's argument is from + s change. Points that follow each other
  /// with the same `sharing` have the same law, which is then stored once.
  void add(const Law &law, std::optional<int> sharing, double weight, const Vector3 &from,
           const Vector3 &change)
  {
    if (!sharing || sharing != last_sharing)
      laws.push_back(law);
    last_sharing = sharing;
    points.push_back({laws.size() - 1, weight, from, change, dot((law.*response)(from), change)});
  }

  /// By how much this rank's points raise the slope from s = 0 to s.
  double rise(double s) const
  {
    double sum = 0;
    for (const auto &[law, weight, from, change, at_start] : points)
      sum += weight * (dot((laws[law].*response)(from + s * change), change) - at_start);
    return sum;
  }

private:
  struct Sample {
    std::size_t law = 0;
    double weight = 0;
    Vector3 from{}, change{};
    double at_start = 0; ///< response(from) . change
  };

  std::vector<Law> laws;
  std::vector<Sample> points;
  std::optional<int> last_sharing;
};

} // namespace curlew::physics
