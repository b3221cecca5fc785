#include <curlew/fem/estimator.h>
#include <curlew/fem/projection.h>
#include <curlew/mesh/surfaces.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace curlew::fem {
namespace {

/// The means over a cell.
struct CellScales {
  double alpha = 0, beta = 0;
  double length = 0; ///< of the shortest wave that the cell resolves, over 2 pi
};

/// The states of one part of the solution, one cell at a time.
class Sampling {
public:
  Sampling(const Space &space, const StateSampler &the_sampler)
      : values(space), sampler(the_sampler)
  {
  }

  /// Collective.
  void for_each(const std::function<void(int cell)> &visit)
  {
    for_each_cell(values, [&](int cell) {
      states.resize(values.n_points());
      sampler(values, states);
      measure();
      visit(cell);
    });
  }

  CellValues values;
  std::vector<PointState> states;
  CellScales scales;

private:
  void measure()
  {
    double volume = 0, reference_volume = 0, alpha = 0, beta = 0;
    for (int q = 0; q < values.n_points(); ++q) {
      volume += values.JxW(q);
      reference_volume += values.quadrature().weights[q];
      alpha += values.JxW(q) * states[q].alpha;
      beta += values.JxW(q) * states[q].beta;
    }
    const double size = volume / reference_volume;
    scales = {alpha / volume, beta / volume,
              (values.space().mesh().kinds.is_section() ? std::sqrt(size) : std::cbrt(size)) /
                  (std::numbers::pi * values.space().order())};
  }

  const StateSampler &sampler;
};

/// The walls on which the field is not fixed, and the flux therefore is.
mesh::EntitySets natural_walls(const Space &space)
{
  mesh::EntitySets faces = mesh::walls(space.mesh());
  for (const int cell : space.cells())
    faces[cell].bits &= ~space.fixed(cell).bits;
  return mesh::closure(space.mesh(), std::move(faces));
}

/// The error in the curl: how far the flux is from a continuous one, and that one's curl from the
/// current.
class FluxErrors {
public:
  explicit FluxErrors(const Space &space)
      : fluxes(space.mesh(), space.basis().dual(), natural_walls(space)), values(fluxes),
        projection(fluxes, values.quadratures())
  {
  }

  /// Adds the squares of the cells' errors, and returns this rank's part of the solution's energy.
  double add(Sampling &part, std::vector<double> &squares)
  {
    double energy = 0;
    part.for_each([&](int cell) {
      flux.resize(part.states.size());
      for (int q = 0; q < part.values.n_points(); ++q) {
        flux[q] =
            transposed_product(part.values.geometry().jacobian(q).forward, part.states[q].flux);
        energy += part.values.JxW(q) * part.states[q].energy;
      }
      // A jump weighs most where alpha is least, so those cells get the greatest weight in the
      // average. Cells without a flux get next to none.
      projection.add(cell, flux, part.scales.alpha > 0 ? 1 / stiffness(part.scales) : 1e-100);
    });

    const Field recovered{projection.take(), fluxes.zero_field().fixed};
    part.for_each([&](int cell) {
      if (part.scales.alpha == 0)
        return;
      values.reinit(cell);
      fluxes.gather(recovered, cell, coefficients);
      values.values(coefficients, flux);
      values.curls(coefficients, curl);
      for (int q = 0; q < values.n_points(); ++q) {
        const Vector3 jump = flux[q] - part.states[q].flux;
        const Vector3 residual = part.scales.length * (curl[q] - part.states[q].current);
        squares[cell] += values.JxW(q) * energy_of(jump, residual, part.states[q], part.scales);
      }
    });
    return energy;
  }

private:
  /// The energy of the shortest wave, over the square of its curl.
  static double stiffness(const CellScales &cell)
  {
    return cell.alpha + cell.beta * cell.length * cell.length;
  }

  /// The curl of an error along the axis lies across it.
  static double energy_of(const Vector3 &jump, const Vector3 &residual, const PointState &state,
                          const CellScales &cell)
  {
    const double all = dot(jump, jump) + dot(residual, residual);
    if (state.axis == Vector3{})
      return all / stiffness(cell);
    const double along = std::pow(dot(jump, state.axis), 2) + dot(residual, residual) -
                         std::pow(dot(residual, state.axis), 2);
    return (all - along) / stiffness(cell) + along / (stiffness(cell) - cell.alpha + state.slope);
  }

  Space fluxes;
  CellValues values;
  AveragedProjection projection;
  std::vector<double> coefficients;
  std::vector<Vector3> flux, curl;
};

/// The error in the gradients, which the curl does not see. The current leaves a residual on the
/// Lagrange functions of the next order, and each is given the energy that would remove its own.
class GradientErrors {
public:
  explicit GradientErrors(const Space &space)
      : scalars(space.mesh(), Basis::lagrange(space.order() + 1), space.fixed()),
        values(scalars, CellValues(space).quadratures()), interface(scalars.make_interface())
  {
  }

  void add(Sampling &part, std::vector<double> &squares)
  {
    Field residuals = scalars.zero_field(), energies = residuals;
    std::vector<double> shares, integrals; // the first has each cell's energies, end to end
    std::vector<Vector3> currents;
    part.for_each([&](int cell) {
      values.reinit(cell);
      const std::size_t n = values.n_functions();
      currents.clear();
      for (const PointState &state : part.states)
        currents.push_back(state.current);
      integrals.assign(n, 0.0);
      values.integrate_gradients(currents, integrals);
      scalars.add(residuals.free, cell, integrals);
      shares.resize(shares.size() + n);
      add_energies(part.scales.beta, std::span(shares).last(n));
      add_unsigned(scalars, energies.free, cell, std::span(shares).last(n));
    });
    interface.assemble(residuals.free);
    interface.assemble(energies.free);

    auto share = shares.begin();
    for (const int cell : scalars.cells())
      for (const int s = scalars.subdomain_of(cell); const int place : scalars.cell_dofs(cell))
        if (const double own = *share++; place >= 0 && own > 0)
          squares[cell] += own * std::pow(residuals.free[s][place] / energies.free[s][place], 2);
  }

private:
  void add_energies(double beta, std::span<double> energies) const
  {
    for (int q = 0; beta > 0 && q < values.n_points(); ++q)
      for (int i = 0; i < values.n_functions(); ++i) {
        const Vector3 gradient = values.gradient(i, q);
        energies[i] += beta * values.JxW(q) * dot(gradient, gradient);
      }
  }

  Space scalars;
  CellValues values;
  bddc::Interface interface;
};

} // namespace

std::vector<double> estimate_errors(const Space &space, std::span<const StateSampler> parts)
{
  assert(std::ssize(space.cells()) == space.mesh().n_cells());
  std::vector<double> squares(space.mesh().n_cells());
  FluxErrors flux_errors(space);
  std::optional<GradientErrors> gradient_errors;
  double energy = 0;
  for (const StateSampler &sampler : parts) {
    bool has_beta = false;
    const StateSampler watched = [&](const CellValues &values, std::span<PointState> states) {
      sampler(values, states);
      has_beta =
          has_beta || std::ranges::any_of(states, [](const PointState &at) { return at.beta > 0; });
    };
    Sampling part(space, watched);
    energy += flux_errors.add(part, squares);
    if (!parallel::any(space.comm(), has_beta) || space.basis().components == Components::across)
      continue;
    if (!gradient_errors)
      gradient_errors.emplace(space);
    gradient_errors->add(part, squares);
  }

  // A mesh may be so coarse that it has hardly any solution; then the error is all there is.
  const double error = std::accumulate(squares.begin(), squares.end(), 0.0);
  const double whole = parallel::sum(space.comm(), energy + error);
  for (double &square : squares)
    square = whole > 0 ? square / whole : 0;
  return squares;
}

} // namespace curlew::fem
