#include "route.h"
#include "turns.h"

#include <curlew/input/text.h>
#include <curlew/linalg/dense.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::coils {
namespace {

/// A stack has no more slices than this, since each may cost a solve.
constexpr int most_slices = 40;

/// In the L2 norm squared, so much of a stack's normal must be the gradient of a height, and so
/// much of its current must run along the layers.
constexpr double least_gradient_share = 0.8, least_share_in_layers = 0.9;

Conductor conductor_of(const mesh::Mesh &mesh, const Coil &coil)
{
  Conductor conductor{coil.location, cells_of(mesh, coil)};
  conductor.pieces = mesh::connected_components(mesh, conductor.cells);
  conductor.electrodes.resize(mesh.n_cells());
  return conductor;
}

/// Functions that add up to 1 and that tell the turns apart.
struct TurnFunctions {
  struct Sample {
    int function = 0;
    double value = 0;
  };
  int size = 0;

  /// Sets those that do not vanish at a point, for the values of a Lagrange space.
  std::function<void(const fem::CellValues &values, int q, std::vector<Sample> &samples)> at;
};

/// The weighted products of the functions less their means, and those means.
struct TurnMoments {
  linalg::Matrix products;
  std::vector<double> means;
};

TurnMoments moments_of(const fem::Space &lagrange, const Flow &flow, const Conductivity &sigma,
                       const TurnFunctions &functions)
{
  const std::size_t n = functions.size;
  std::vector<double> sums(n * n + n + 1);
  std::vector<TurnFunctions::Sample> samples;
  for_each_cell(lagrange, flow, [&](const fem::CellValues &values, std::span<const Vector3> J) {
    for (int q = 0; q < values.n_points(); ++q) {
      const double weight =
          values.JxW(q) * (sigma ? sigma(values, q).loss_density(J[q]) : dot(J[q], J[q]));
      functions.at(values, q, samples);
      sums.back() += weight;
      for (const auto &[i, a] : samples) {
        sums[n * n + i] += weight * a;
        for (const auto &[j, b] : samples)
          sums[n * i + j] += weight * a * b;
      }
    }
  });
  parallel::reduce<double>(lagrange.comm(), sums, MPI_SUM);
  TurnMoments moments{{functions.size, functions.size}, std::vector<double>(n)};
  for (int i = 0; i < functions.size; ++i) {
    moments.means[i] = sums[n * n + i] / sums.back();
    for (int j = 0; j < functions.size; ++j)
      moments.products(i, j) = sums[n * i + j] - moments.means[i] * sums[n * n + j];
  }
  return moments;
}

std::vector<CurrentDensity::Term> exchanges_of(const fem::Space &lagrange,
                                               const std::shared_ptr<const Flow> &flow,
                                               const Conductivity &sigma,
                                               const TurnFunctions &functions)
{
  auto [products, means] = moments_of(lagrange, *flow, sigma, functions);
  double largest = 0;
  for (int i = 0; i < functions.size; ++i)
    largest = std::max(largest, products(i, i));
  if (functions.size < 2 || !(largest > 0))
    return {};
  const linalg::Eigenpairs pairs = linalg::eigenpairs_above(products, 1e-9 * largest);

  std::vector<CurrentDensity::Term> exchanges(pairs.values.size());
  for (int k = 0; k < std::ssize(exchanges); ++k) {
    std::vector<double> factors(pairs.vectors.column(k), pairs.vectors.column(k) + functions.size);
    const double mean = std::inner_product(factors.begin(), factors.end(), means.begin(), 0.0);
    CellField density = [flow, at = functions.at, mean, factors = std::move(factors),
                         samples = std::vector<TurnFunctions::Sample>()](
                            const fem::CellValues &values, std::span<Vector3> J) mutable {
      flow->density(values, J);
      for (int q = 0; q < values.n_points(); ++q) {
        at(values, q, samples);
        double factor = -mean;
        for (const auto &[function, value] : samples)
          factor += factors[function] * value;
        J[q] = factor * J[q];
      }
    };
    exchanges[k] = {1 / std::sqrt(pairs.values[k]),
                    std::make_shared<const Flow>(Flow{flow->cells, std::move(density)})};
  }
  return exchanges;
}

/// Bernstein's polynomials of a degree in each slice. If they are continuous, the last of one slice
/// is the first of the next.
TurnFunctions functions_across(std::shared_ptr<const Levels> levels, int degree, bool is_continuous)
{
  const int stride = is_continuous ? degree : degree + 1;
  std::vector<int> starts{0};
  for (const std::vector<double> &knots : levels->knots)
    starts.push_back(starts.back() + stride * static_cast<int>(knots.size() - 1) +
                     (is_continuous ? 1 : 0));
  const int size = starts.back();
  return {
      size, [levels = std::move(levels), starts = std::move(starts), degree,
             stride](const fem::CellValues &values, int q, auto &samples) {
        const std::span<const double> nodal = levels->height->nodal_values(values.cell());
        double height = 0;
        for (int node = 0; node < std::ssize(nodal); ++node)
          height += nodal[node] * values.scalar(node, q);
        const int piece = levels->conductor.piece_of(values.cell());
        const std::vector<double> &knots = levels->knots[piece];
        const auto top = std::upper_bound(knots.begin() + 1, knots.end() - 1, height);
        const double s = (height - top[-1]) / (*top - top[-1]);
        const int first = starts[piece] + stride * static_cast<int>(top - knots.begin() - 1);
        samples.clear();
        double binomial = 1;
        for (int k = 0; k <= degree; ++k) {
          samples.push_back({first + k, binomial * std::pow(s, k) * std::pow(1 - s, degree - k)});
          binomial *= (degree - k) / (k + 1.0);
        }
      }};
}

std::vector<double> knots_of_piece(MPI_Comm comm, const Levels &levels, const Potential &height,
                                   int piece)
{
  std::vector<std::ranges::minmax_result<double>> spans;
  double bottom = HUGE_VAL, top = -HUGE_VAL;
  for (const int cell : levels.conductor.cells)
    if (levels.conductor.piece_of(cell) == piece) {
      const auto [low, high] = spans.emplace_back(std::ranges::minmax(height.nodal_values(cell)));
      bottom = std::min(bottom, low);
      top = std::max(top, high);
    }
  std::vector<double> knots{parallel::min(comm, bottom)};
  top = parallel::max(comm, top);
  const double thinnest = 0.99 * (top - knots[0]) / most_slices;
  constexpr double overhang = 0.15; // the share of a cell's height that may lie below its slice
  for (;;) {
    double next = HUGE_VAL;
    for (const auto [low, high] : spans)
      if (std::lerp(low, high, overhang) >= knots.back() && high > knots.back() + thinnest)
        next = std::min(next, high);
    next = parallel::min(comm, next);
    if (next == HUGE_VAL)
      break;
    knots.push_back(next);
  }
  // What is left above the last whole cell joins the last slice.
  knots.resize(std::max<std::size_t>(knots.size(), 2));
  knots.back() = top;
  return knots;
}

Vector3 unit_normal(const Coil &coil, const fem::VectorFunction &normal, const Point &point)
{
  const Vector3 direction = normal(point);
  if (!(norm(direction) > 0))
    refuse(coil.location, "has a Normal that vanishes within it. Give a direction throughout.");
  return 1 / norm(direction) * direction;
}

} // namespace

std::vector<std::vector<int>> pieces_of(const mesh::Mesh &mesh, const Coil &coil)
{
  const Conductor conductor = conductor_of(mesh, coil);
  std::vector<std::vector<int>> pieces(conductor.pieces.count());
  for (std::size_t k = 0; k < conductor.cells.size(); ++k)
    pieces[conductor.pieces.member_components[k]].push_back(conductor.cells[k]);
  return pieces;
}

bool has_separate_turns(const mesh::Mesh &mesh, const Coil &coil)
{
  return coil.has_solid_turns() && !coil.is_stack && mesh.cells_per_material[coil.material] > 0;
}

std::vector<std::vector<int>> conductors_in_series(const mesh::Mesh &mesh, const Coil &coil)
{
  if (has_separate_turns(mesh, coil))
    return pieces_of(mesh, coil);
  return {cells_of(mesh, coil)};
}

double count_pieces(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel,
                    const Coil &coil)
{
  double count = 0;
  for (const std::vector<int> &piece : pieces_of(mesh, coil))
    count += copies_in_series(mesh, flux_parallel, piece);
  return count / copies_in_series(mesh, flux_parallel, cells_of(mesh, coil));
}

// The height is the potential whose gradient is nearest to the normal.
Levels::Levels(const mesh::Mesh &mesh, int order, const Coil &coil,
               const fem::VectorFunction &normal, const solvers::LinearOptions &solver)
    : conductor(conductor_of(mesh, coil))
{
  ConductionProblem problem(mesh, order, conductor, {}, solver);
  const Flow down{conductor.cells, [&](const fem::CellValues &values, std::span<Vector3> field) {
                    for (int q = 0; q < values.n_points(); ++q)
                      field[q] = -1 * unit_normal(coil, normal, values.point(q));
                  }};
  const Potential &found = height.emplace(problem.solve(down, 1e-8));
  if (-inner_product(problem.space(), down, gradient(found)) <
      least_gradient_share * inner_product(problem.space(), down, down))
    refuse(coil.location,
           "has a Normal that does not lead from a first turn to a last one. Let it point the same "
           "way across all layers, and put any periodic sides between the stacks.");
  for (int piece = 0; piece < conductor.pieces.count(); ++piece)
    knots.push_back(knots_of_piece(mesh.comm, *this, found, piece));
}

double Levels::thickness() const
{
  double sum = 0;
  for (const std::vector<double> &heights : knots)
    sum += heights.back() - heights.front();
  return sum;
}

std::vector<CurrentDensity::Term> exchanges_between_pieces(const fem::Space &lagrange,
                                                           const Coil &coil,
                                                           const std::shared_ptr<const Flow> &flow,
                                                           const Conductivity &sigma)
{
  const auto conductor = std::make_shared<const Conductor>(conductor_of(lagrange.mesh(), coil));
  return exchanges_of(
      lagrange, flow, sigma,
      {conductor->pieces.count(), [conductor](const fem::CellValues &values, int, auto &samples) {
         samples = {{conductor->piece_of(values.cell()), 1}};
       }});
}

std::vector<CurrentDensity::Term> exchanges_in_stack(const fem::Space &lagrange, const Coil &coil,
                                                     const std::shared_ptr<const Flow> &flow,
                                                     const Conductivity &sigma,
                                                     const fem::VectorFunction &normal,
                                                     Across across,
                                                     const solvers::LinearOptions &solver)
{
  const auto in_layers = std::make_shared<const Flow>(
      Flow{flow->cells, [flow, normal, coil](const fem::CellValues &values, std::span<Vector3> J) {
             flow->density(values, J);
             for (int q = 0; q < values.n_points(); ++q) {
               const Vector3 n = unit_normal(coil, normal, values.point(q));
               J[q] = J[q] - dot(J[q], n) * n;
             }
           }});
  if (inner_product(lagrange, *in_layers, *in_layers) <
      least_share_in_layers * inner_product(lagrange, *flow, *flow))
    refuse(coil.location, "has a Normal that runs partly along its current. Let it point from "
                          "each turn to the next.");
  const int order = lagrange.order();
  auto levels = std::make_shared<const Levels>(lagrange.mesh(), order, coil, normal, solver);
  const bool is_voltage = across == Across::voltage;
  return exchanges_of(
      lagrange, in_layers, sigma,
      functions_across(std::move(levels), is_voltage ? order : order - 1, is_voltage));
}

Vector3 nearest_face_normal(const fem::CellValues &values, int q, const Vector3 &direction)
{
  const Matrix3 &covariant = values.geometry().jacobian(q).covariant;
  const bool is_prism = values.space().mesh().cell_types[values.cell()] == mesh::CellType::prism;
  Vector3 best{};
  for (const Vector3 &reference : {Vector3{1, 0, 0}, Vector3{0, 1, 0}, Vector3{0, 0, 1},
                                   Vector3{1, is_prism ? 1.0 : 0.0, 0}}) {
    const Vector3 mapped = product(covariant, reference), unit = 1 / norm(mapped) * mapped;
    if (std::abs(dot(unit, direction)) > std::abs(dot(best, direction)))
      best = unit;
  }
  return best;
}

} // namespace curlew::physics::coils
