// The terms of the heat equation in one cell, and their sum.
#include "heat_equation.h"

#include <curlew/fem/data.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

using input::Sign;

// A correction is measured against a scale, which is mainly the step's own change. The flow of heat
// adds to that scale with the first weight. T itself adds with the other two, which are just large
// enough that its round-off passes for convergence.
constexpr double weight_of_flow_in_step = 1e-2;
constexpr double weight_of_level = 1e-14, weight_of_level_in_conduction = 1e-20;

} // namespace

double HeatEquation::bounded(double T) const
{
  return std::min(std::max(lowest_temperature(), T), 1e3 * absurd_temperature);
}

materials::Site HeatEquation::site_at(const Point &point, double T) const
{
  materials::Site site(point);
  site.t = time();
  site.T = bounded(T);
  return site;
}

materials::Site HeatEquation::site_in_cell(const fem::CellValues &cell, int q) const
{
  materials::Site site = site_at(cell.point(q), temperatures[q]);
  if (effects.B.empty())
    return site;
  site.B = effects.B[body.first_point(cell.cell()) + q];
  site.normal = cell.geometry().film_normal(q);
  return media.completed(body.mesh.materials[cell.cell()], site);
}

double HeatEquation::enthalpy_between(int cell, const Point &point, double from, double to)
{
  HeatCapacity &capacity = capacities[body.mesh.materials[cell]];
  const double within = capacity.integral(point, bounded(from), bounded(to));
  const double below = std::min(to, lowest_temperature()) - std::min(from, lowest_temperature());
  return below == 0 ? within : within + below * capacity.at(point, lowest_temperature());
}

double HeatEquation::ambient_at(const Face &face, int q) const
{
  return fem::evaluate(body.options.surfaces[face.surface].ambient.value(), Sign::positive,
                       face_values.point(q), time());
}

void HeatEquation::evaluate(const fem::CellValues &cell, const fem::Field &T)
{
  space.gather(T, cell.cell(), coefficients);
  temperatures.resize(cell.n_points());
  cell.values(coefficients, std::span(temperatures));
}

std::vector<Vector3> HeatEquation::conductivities(const fem::CellValues &cell, const fem::Field &T)
{
  evaluate(cell, T);
  std::vector<Vector3> k(cell.n_points());
  for (int q = 0; q < cell.n_points(); ++q)
    k[q] = body.material_of(cell.cell())
               .thermal.conductivity.value()
               .at(site_in_cell(cell, q), Sign::positive);
  return k;
}

void HeatEquation::find_stores(const fem::CellValues &cell)
{
  if (lumps()) {
    const std::span<const double> weights = body.weights(cell.cell());
    stores.volumes.assign(weights.begin(), weights.end());
    stores.points.assign(weights.size(), body.mesh.centre(cell.cell()));
    return;
  }
  stores.points.assign(cell.points().begin(), cell.points().end());
  stores.volumes.resize(cell.n_points());
  for (int q = 0; q < cell.n_points(); ++q)
    stores.volumes[q] = cell.JxW(q);
}

void HeatEquation::sample_at_stores(const fem::CellValues &cell, const fem::Field &T,
                                    std::vector<double> &samples)
{
  space.gather(T, cell.cell(), lumps() ? samples : other_coefficients);
  if (lumps())
    return;
  samples.resize(cell.n_points());
  cell.values(other_coefficients, std::span(samples));
}

void HeatEquation::add_conduction_and_sources(Sums &sums)
{
  const int cell = values.cell();
  const materials::Thermal &thermal = body.material_of(cell).thermal;
  // Differences keep a uniform temperature free of any flux, to the last digit.
  other_coefficients = coefficients;
  for (double &coefficient : other_coefficients)
    coefficient -= coefficients[0];
  values.gradients(other_coefficients, fluxes);
  const Vector3 steepness = coefficients[0] * values.gradient(0, 0);

  gains.resize(values.n_points());
  for (int q = 0; q < values.n_points(); ++q) {
    const materials::Site site = site_in_cell(values, q);
    const Vector3 k = thermal.conductivity.value().at(site, Sign::positive), gradient = fluxes[q];
    fluxes[q] = {-k[0] * gradient[0], -k[1] * gradient[1], -k[2] * gradient[2]};
    sums.scale +=
        values.JxW(q) * (weight_of_level_in_conduction * k[0] * dot(steepness, steepness) -
                         (step ? weight_of_flow_in_step : 1) * dot(fluxes[q], gradient));

    const double source =
        thermal.source.is_zero() ? 0 : fem::evaluate_at(thermal.source, Sign::any, site);
    if (source < 0)
      sums.sink = std::min(sums.sink, body.mesh.materials[cell]);
    gains[q] = source + effects.loss[body.first_point(cell) + q];
    sums.flows.heating += values.JxW(q) * gains[q];
    sums.flows.gross += values.JxW(q) * (std::abs(source) + gains[q] - source);
  }
  values.integrate_gradients(fluxes, integrals);
  values.integrate_values(gains, integrals);
}

void HeatEquation::add_storage(const fem::Field &T, Sums &sums)
{
  const int cell = values.cell();
  const HeatStep &own = step.value();
  auto &[now, last, earlier] = levels;
  find_stores(values);
  sample_at_stores(values, T, now);
  sample_at_stores(values, *own.last, last);
  if (own.earlier != nullptr)
    sample_at_stores(values, *own.earlier, earlier);

  gains.resize(now.size());
  for (std::size_t k = 0; k < now.size(); ++k) {
    const Point &point = stores.points[k];
    double rise = enthalpy_between(cell, point, last[k], now[k]);
    sums.scale += stores.volumes[k] / own.size * rise * (now[k] - last[k]);
    if (own.earlier != nullptr)
      rise += own.earlier_weight * enthalpy_between(cell, point, earlier[k], last[k]);
    gains[k] = -rise / own.size;
    if (lumps())
      integrals[k] += stores.volumes[k] * gains[k];
  }
  if (!lumps())
    values.integrate_values(gains, integrals);
  const double capacity =
      capacities[body.mesh.materials[cell]].at(stores.points[0], bounded(now[0]));
  sums.scale += weight_of_level * stores.volumes[0] / own.size * capacity * now[0] * now[0];
}

void HeatEquation::add_surface(const Face &face, Sums &sums)
{
  const Surface &surface = body.options.surfaces[face.surface];
  if (surface.temperature || !surface.exchanges())
    return;
  face_values.reinit(face.cell, face.face);
  gains.resize(face_values.n_points());
  face_values.basis().values(coefficients, std::span(gains));
  for (int q = 0; q < face_values.n_points(); ++q) {
    const double T = gains[q], ambient = ambient_at(face, q), excess = T - ambient;
    const double conductance = conductance_of(surface, site_at(face_values.point(q), T), ambient);
    gains[q] = -conductance * excess;
    sums.flows.cooling -= face_values.JxW(q) * gains[q];
    sums.flows.gross += face_values.JxW(q) * std::abs(gains[q]);
    sums.scale += face_values.JxW(q) * conductance *
                  ((step ? weight_of_flow_in_step : 1) * excess * excess + weight_of_level * T * T);
  }
  face_values.integrate_values(gains, integrals);
}

solvers::Residual HeatEquation::residual(const fem::Field &T)
{
  MPI_Comm comm = space.comm();
  if (last_residual && !parallel::any(comm, last_residual->first != T.free))
    return last_residual->second;

  solvers::Residual residual{.load = space.zero_vectors()};
  Sums sums;
  for_each_cell(values, [&](int cell) {
    evaluate(values, T);
    integrals.assign(values.n_functions(), 0.0);
    add_conduction_and_sources(sums);
    if (step)
      add_storage(T, sums);
    for (const Face &face : body.faces_of(cell))
      add_surface(face, sums);
    space.add(residual.load, cell, integrals);
    // What a fixed unknown would gain is what its surface takes away.
    for (std::size_t i = 0; i < integrals.size(); ++i)
      if (space.cell_dofs(cell)[i] < 0) {
        sums.flows.cooling += integrals[i];
        sums.flows.gross += std::abs(integrals[i]);
      }
  });

  std::array totals{sums.flows.heating, sums.flows.cooling, sums.flows.gross, sums.scale};
  parallel::reduce<double>(comm, totals, MPI_SUM);
  last_flows = {totals[0], totals[1], totals[2]};
  residual.scale = totals[3];
  if (const int first = -parallel::max(comm, -sums.sink); sink < 0 && first < media.size())
    sink = first;
  last_residual.emplace(T.free, residual);
  return residual;
}

double HeatEquation::stored_between(const fem::Field &from, const fem::Field &to)
{
  double stored = 0;
  for_each_cell(values, [&](int cell) {
    find_stores(values);
    sample_at_stores(values, from, levels[0]);
    sample_at_stores(values, to, levels[1]);
    for (std::size_t k = 0; k < stores.volumes.size(); ++k)
      stored +=
          stores.volumes[k] * enthalpy_between(cell, stores.points[k], levels[0][k], levels[1][k]);
  });
  return parallel::sum(space.comm(), stored);
}

} // namespace curlew::physics::thermal
