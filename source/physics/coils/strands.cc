#include "strands.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace curlew::physics::coils {
namespace {

/// The tolerance of the solve for the strands' first direction. It may be loose, since a projection
/// follows.
constexpr double direction_tolerance = 1e-9;

/// The same holds for each round of evening out.
constexpr double round_tolerance = 1e-6;

/// Rounds end once the density's standard deviation is this fraction of its mean. A square frame
/// whose hole is a third of its width then has straight sides that are even to one per cent.
constexpr double even_enough = 0.035;

/// They also end with a round that leaves more than this fraction of that deviation, as where the
/// coil's section changes, or where the mesh is too coarse to show more.
constexpr double least_progress = 0.9;

constexpr int most_rounds = 10;

/// The share of a current that may run against the steady one. More would be an eddy in a blind
/// corner.
constexpr double most_backflow = 1e-3;

void normalise(std::span<Vector3> vectors)
{
  for (Vector3 &vector : vectors)
    if (const double length = norm(vector); length > 0)
      vector = 1 / length * vector;
}

/// A sequence of densities J_k = Y_k / |Y_k| + grad p_k, each without divergence. Y_1 is the field
/// of a steady current, and each later Y extrapolates the last two densities as in Nesterov's
/// method. So it projects in turn onto the fields of length 1 and onto those without divergence.
/// The densities are kept as their potentials, and so can be evaluated at any point.
class Rounds {
public:
  explicit Rounds(Potential steady) { add(std::move(steady)); }

  void add(Potential p) { potentials.push_back(std::make_shared<const Potential>(std::move(p))); }

  /// The last J_k.
  Flow density() const { return flow(false); }

  /// The next Y_k / |Y_k|.
  Flow next_direction() const { return flow(true); }

private:
  Flow flow(bool ends_with_direction) const
  {
    return {potentials.front()->cells(),
            [all = potentials, ends_with_direction, earlier = std::vector<Vector3>(),
             correction = std::vector<Vector3>()](const fem::CellValues &values,
                                                  std::span<Vector3> J) mutable {
              all.front()->gradients(values, J);
              earlier.resize(J.size());
              for (std::size_t k = 1; k < all.size() + (ends_with_direction ? 1 : 0); ++k) {
                const double momentum = k < 3 ? 0 : (k - 2.0) / (k + 1.0);
                for (std::size_t q = 0; q < J.size(); ++q) {
                  const Vector3 change = J[q] - earlier[q];
                  earlier[q] = J[q];
                  J[q] += momentum * change;
                }
                normalise(J);
                if (k == all.size())
                  break;
                correction.resize(J.size());
                all[k]->gradients(values, correction);
                for (std::size_t q = 0; q < J.size(); ++q)
                  J[q] += correction[q];
              }
            }};
  }

  std::vector<std::shared_ptr<const Potential>> potentials;
};

struct Evenness {
  double deviation = 0; ///< of the density's magnitude, relative to its mean
  double backflow = 0;  ///< the share of the current that runs against a direction
};

Evenness evenness_of(const fem::Space &lagrange, const Flow &flow, const Flow &direction)
{
  std::array<double, 4> integrals{}; // of 1, |J|, |J|^2 and the backflow
  std::vector<Vector3> forwards;
  for_each_cell(lagrange, flow, [&](const fem::CellValues &values, std::span<const Vector3> J) {
    forwards.resize(J.size());
    direction.density(values, forwards);
    for (int q = 0; q < values.n_points(); ++q) {
      integrals[0] += values.JxW(q);
      integrals[1] += values.JxW(q) * norm(J[q]);
      integrals[2] += values.JxW(q) * dot(J[q], J[q]);
      integrals[3] += values.JxW(q) * std::max(0.0, -dot(J[q], forwards[q]));
    }
  });
  parallel::reduce<double>(lagrange.comm(), integrals, MPI_SUM);
  const auto [volume, sum, square, backflow] = integrals;
  return {std::sqrt(std::max(0.0, square * volume / (sum * sum) - 1)), backflow / sum};
}

} // namespace

Flow stranded_flow(ConductionProblem &problem, const mesh::Cut &cut)
{
  Rounds rounds(problem.driven_by(cut, direction_tolerance));
  const Flow steady_direction = rounds.next_direction();
  rounds.add(problem.solve(steady_direction));

  double deviation = evenness_of(problem.space(), rounds.density(), steady_direction).deviation;
  int n_rounds = 1;
  for (; n_rounds < most_rounds && deviation > even_enough; ++n_rounds) {
    Rounds further = rounds;
    further.add(problem.solve(rounds.next_direction(), round_tolerance));
    const Evenness reached = evenness_of(problem.space(), further.density(), steady_direction);
    if (reached.deviation > least_progress * deviation || reached.backflow > most_backflow)
      break;
    rounds = std::move(further);
    deviation = reached.deviation;
  }
  Flow density = rounds.density();
  if (n_rounds == 1)
    return density;
  Potential correction = problem.solve(density);
  return plus(std::move(density), gradient(std::move(correction)));
}

} // namespace curlew::physics::coils
