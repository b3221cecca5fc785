#include "saturation.h"

#include <curlew/linalg/anderson.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::observables {

using materials::Sinusoid;

std::size_t OperatingPoints::nearest(const fem::CellValues &values, int q) const
{
  const int cell = values.cell();
  const std::vector<Vector3> &usual = quadratures[values.space().mesh().cell_types[cell]].points;
  const Vector3 &wanted = values.quadrature().points[q];
  if (q < std::ssize(usual) && usual[q] == wanted)
    return starts[cell] + q;
  const auto distance = [&](const Vector3 &point) { return dot(point - wanted, point - wanted); };
  return starts[cell] + (std::ranges::min_element(usual, {}, distance) - usual.begin());
}

Saturation::Saturation(device::Device given, std::shared_ptr<OperatingPoints> the_last)
    : linearised(std::move(given)), last(std::move(the_last))
{
  // A voltage imposes the flux of a core. In solid iron, eddy currents shape the flux instead.
  const auto is_on_voltage = [](const coils::Coil &coil) {
    return coil.voltage && !coil.voltage->is_zero();
  };
  const bool has_voltage =
      !linearised.netlist_file.path.empty() || std::ranges::any_of(linearised.coils, is_on_voltage);
  for (materials::Material &material : linearised.materials) {
    if (!material.saturates())
      continue;
    const bool is_core = material.is_laminated() || !material.conducts();
    material.sinusoid = has_voltage && is_core ? Sinusoid::flux_density : Sinusoid::field_strength;
    material.frozen_reluctivity = [this](const fem::CellValues &values, int q) {
      return logarithms.empty() ? 0 : std::exp(logarithms[points.nearest(values, q)]);
    };
  }
}

void Saturation::start(const device::Model &the_model, const fem::Space &the_space)
{
  model = &the_model;
  space = &the_space;
  const materials::Media &media = model->media;
  const mesh::Mesh &mesh = model->mesh;
  if (!media.any_saturates())
    return;
  for (int m = 0; m < media.size(); ++m)
    if (media[m].sinusoid)
      model->context.log.info("Effective curve of {}: for a sinusoidal {}", mesh.material_names[m],
                              media[m].sinusoid == Sinusoid::flux_density ? "B" : "H");
  fem::CellValues values(*space);
  points = {values.quadratures(), {0}, {}, {}};
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const bool saturates = media[mesh.materials[cell]].saturates();
    points.centres.push_back(mesh.centre(cell));
    points.starts.push_back(points.starts.back() +
                            (saturates ? points.quadratures[mesh.cell_types[cell]].size() : 0));
  }
  points.products.resize(points.starts.back());

  const bool has_guess = !parallel::any(mesh.comm, last->centres != points.centres);
  std::vector<double> first(points.products.size());
  for_each_cell(values, [&](int cell) {
    const int m = mesh.materials[cell];
    for (int q = 0; media[m].saturates() && q < values.n_points(); ++q) {
      const materials::ScaledCurve curve = media.curve(m, media.site(values, q));
      const double product = has_guess ? last->products[last->nearest(values, q)] : 0;
      first[points.starts[cell] + q] = std::log(reluctivity_at_equal_product(
          curve, std::sqrt(materials::mu0 * product), 1 / materials::mu0));
    }
  });
  logarithms = std::move(first);
}

double Saturation::find_misfits(const Views &views, double frequency, std::vector<double> &misfits,
                                std::vector<double> &weights)
{
  const materials::Media &media = model->media;
  const mesh::Mesh &mesh = model->mesh;
  misfits.resize(logarithms.size());
  weights.resize(logarithms.size());
  std::vector<double> energies(media.size()), squares(media.size());
  fem::CellValues values(*space);
  parallel::collectively(mesh.comm, [&] {
    for (const int cell : space->cells()) {
      const int m = mesh.materials[cell];
      if (!media[m].saturates())
        continue;
      values.reinit(cell);
      for (const auto &view : views)
        view->evaluate_magnetic(values);
      for (int q = 0; q < values.n_points(); ++q) {
        const std::size_t k = points.starts[cell] + q;
        const materials::Site site = media.site(values, q);
        const auto [real, imaginary] = media.phasor_in_material(
            m, site, 2 * std::numbers::pi * frequency, {views[0]->B[q], views[1]->B[q]});
        const double B = std::hypot(norm(real), norm(imaginary));
        misfits[k] =
            std::log(reluctivity_at_equal_product(media.curve(m, site), B, site.reluctivity)) -
            logarithms[k];
        points.products[k] = site.reluctivity * B * B;
        weights[k] = values.JxW(q) * points.products[k];
        energies[m] += weights[k];
        squares[m] += weights[k] * misfits[k] * misfits[k];
      }
    }
  });
  parallel::reduce<double>(mesh.comm, energies, MPI_SUM);
  parallel::reduce<double>(mesh.comm, squares, MPI_SUM);

  // A material without a field of its own has only the solver's error.
  constexpr double least_share = 1e-8;
  const double least_energy = least_share * std::ranges::max(energies) + 1e-300;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (std::size_t k = points.starts[cell]; k < points.starts[cell + 1]; ++k)
      weights[k] /= energies[mesh.materials[cell]] + least_energy;
  double worst = 0;
  for (int m = 0; m < media.size(); ++m)
    worst = std::max(worst, std::sqrt(squares[m] / (energies[m] + least_energy)));
  return worst;
}

void Saturation::settle(double frequency, results::Log &log, const Solve &solve)
{
  Views views = solve(Change::none);
  if (!model->media.any_saturates())
    return;
  constexpr int most_solves = 200;
  constexpr double mild_factor = 4;
  const double tolerance = std::clamp(100 * model->context.settings.solver.tolerance, 1e-7, 1e-3);
  MPI_Comm comm = model->comm();
  linalg::Anderson mixing(comm);
  std::vector<double> misfits, weights, preconditioned = logarithms;
  for (int solves = 1;; ++solves) {
    const double misfit = find_misfits(views, frequency, misfits, weights);
    log.info("  Saturation step {:>2}: misfit {:.2e}", solves, misfit);
    if (misfit <= tolerance)
      break;
    if (solves == most_solves || !std::isfinite(misfit))
      throw ConvergenceError(fmt::format(
          "At {:g} Hz, the permeabilities still miss their effective curves by {:.2g} after {} "
          "solves.\nExtend the BH curve into saturation, refine the skin, or set Problem = "
          "transient.",
          frequency, misfit, solves));
    mixing.advance(logarithms, misfits, weights, /*farthest=*/1);

    double drift = 0;
    for (std::size_t k = 0; k < logarithms.size(); ++k)
      drift = std::max(drift, std::abs(logarithms[k] - preconditioned[k]));
    const bool is_mild = parallel::max(comm, drift) < std::log(mild_factor);
    if (!is_mild)
      preconditioned = logarithms;
    views = solve(is_mild ? Change::mild : Change::strong);
  }
  *last = points;
}

} // namespace curlew::physics::observables
