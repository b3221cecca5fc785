#include "physics/common/energy_slope.h"
#include "supercurrents.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <utility>

namespace curlew::physics::magnetic_field {
namespace {

/// The impedance of a point, in units of mu h1 h2 / (order^2 step) for the two least widths of its
/// cell. A factor of three in it hardly changes the number of iterations.
constexpr double relative_impedance = 0.5;

/// A slope below this fraction of the impedance counts as zero. No current has reached such points.
constexpr double negligible_slope = 1e-9;

/// A subdomain keeps its slopes while none has changed by more than the first fraction, and while
/// they have changed by less than the second in the mean, which is weighted with the defects.
constexpr double largest_drift = 4, mean_drift = 0.1;

/// Settling ends after so many iterations that have not lowered the defect.
constexpr int patience = 6;

} // namespace

Supercurrents::Supercurrents(const fem::Space &the_space, const fem::JointSpace *joint,
                             const Laws &the_laws)
    : space(the_space), laws(the_laws),
      curls(space, joint, laws.cells_where(&Laws::is_superconductor),
            [&](int cell) { return laws.conducts_uniformly(space.mesh().materials[cell]); }),
      values(space), state(space, laws), parts(space.n_subdomains())
{
  for (int s = 0; s < std::ssize(parts); ++s) {
    Part &part = parts[s];
    part.laws.resize(curls.n_points(s));
    part.inductances.resize(part.laws.size());
    part.offsets.resize(part.laws.size());
    part.slopes.resize(part.laws.size());
  }
}

void Supercurrents::begin_step(double size)
{
  has_new_size = has_new_size || size != step_size;
  step_size = size;
  lagged_jc = {};
  has_laws_of_step = false;
}

void Supercurrents::renew_laws(int subdomain, const fem::PointCurls::Cell &cell,
                               const fem::Field &H, bool is_iteration)
{
  values.reinit(cell.index);
  state.evaluate(values, H);
  if (is_iteration && laws.depends_on_field(state.material))
    lagged_jc.follow(cell.index, state.conduction);
  lagged_jc.apply(cell.index, state.conduction);

  Part &part = parts[subdomain];
  for (int q = 0; q < cell.n_points; ++q) {
    part.laws[cell.first + q] = state.conduction[q];
    const auto &[x, y, z] = cell.map(q); // Its norm is about 1 / (h1 h2).
    part.inductances[cell.first + q] =
        relative_impedance * state.permeability[q] /
        (space.order() * space.order() * std::sqrt(dot(x, x) + dot(y, y) + dot(z, z)));
  }
}

void Supercurrents::renew_laws(const fem::Field &H, bool is_iteration)
{
  std::vector<bool> is_stale(laws.size());
  for (int m = 0; m < laws.size(); ++m)
    is_stale[m] = laws.is_superconductor(m) &&
                  (!has_laws || (!has_laws_of_step && laws.media().varies(m)) ||
                   ((is_iteration || !has_laws_of_step) && laws.depends_on_field(m)));
  if (std::ranges::count(is_stale, true) > 0)
    parallel::collectively(space.comm(), [&] {
      for (int s = 0; s < std::ssize(parts); ++s)
        for (const fem::PointCurls::Cell &cell : curls.cells(s))
          if (is_stale[space.mesh().materials[cell.index]])
            renew_laws(s, cell, H, is_iteration);
    });
  has_laws = has_laws_of_step = true;
}

// The laws are still those of the last step, and so belong to the field.
void Supercurrents::begin_settling(const fem::Field &H)
{
  if (!has_laws)
    renew_laws(H, false);
  for (int s = 0; s < std::ssize(parts); ++s) {
    curls.evaluate(s, H, J);
    for (std::size_t p = 0; p < J.size(); ++p)
      parts[s].offsets[p] = parts[s].laws[p].electric_field(J[p]);
  }
  settling = Settling();
}

void Supercurrents::take_slopes(int subdomain)
{
  Part &part = parts[subdomain];
  for (std::size_t p = 0; p < points.size(); ++p) {
    const bool is_reached =
        points[p].slope.along * step_size > negligible_slope * part.inductances[p];
    const fem::UniaxialTensor slope = is_reached ? points[p].slope : fem::UniaxialTensor();
    part.has_moved = part.has_moved || slope != part.slopes[p] || (has_new_size && is_reached);
    part.slopes[p] = slope;
  }
}

void Supercurrents::touch_at_currents(int subdomain)
{
  points.resize(J.size());
  for (std::size_t p = 0; p < J.size(); ++p)
    points[p] = {parts[subdomain].laws[p], J[p]};
  take_slopes(subdomain);
}

// With a slope that is off by some fraction, an iteration leaves that fraction of the error.
double Supercurrents::let_settle(int subdomain)
{
  const Part &part = parts[subdomain];
  const bool has_tangents = settling->has_tangents;
  points.resize(J.size());
  double defect = 0, defect_left = 0;
  bool has_drifted = has_new_size;
  for (const fem::PointCurls::Cell &cell : curls.cells(subdomain))
    for (int q = 0, p = cell.first; q < cell.n_points; ++q, ++p) {
      const double impedance = part.inductances[p] / step_size;
      const Settled settled =
          settle(part.laws[p], impedance, J[p],
                 has_tangents ? part.offsets[p] + product(part.slopes[p], J[p]) : part.offsets[p]);
      points[p] = settled.point;
      defect += cell.weights[q] * settled.defect;
      if (has_drifted)
        continue;
      const double drift = relative_change(part.slopes[p], points[p].slope, impedance);
      has_drifted = drift > largest_drift;
      defect_left += cell.weights[q] * settled.defect * drift * drift;
    }
  if (has_drifted || defect_left > mean_drift * mean_drift * defect)
    take_slopes(subdomain);
  return defect;
}

void Supercurrents::watch_progress(double defect)
{
  if (std::exchange(settling->has_tangents, true) && defect < settling->least_defect)
    *settling = {.has_tangents = true, .least_defect = defect};
  else
    ++settling->idle_iterations;
}

Supercurrents::Sums Supercurrents::add_load(const fem::Field &H, bddc::SubdomainVectors &load)
{
  if (settling && settling->idle_iterations > patience)
    end_settling();
  lagged_jc.begin_iteration();
  renew_laws(H, true);
  std::array<double, 2> sums{};
  auto &[dissipation, defect] = sums;
  for (int s = 0; s < std::ssize(parts); ++s) {
    curls.evaluate(s, H, J);
    if (settling)
      defect += let_settle(s);
    else
      touch_at_currents(s);

    Part &part = parts[s];
    E.resize(J.size());
    for (const fem::PointCurls::Cell &cell : curls.cells(s))
      for (int q = 0, p = cell.first; q < cell.n_points; ++q, ++p) {
        const OperatingPoint &point = points[p];
        part.offsets[p] = point.E - product(part.slopes[p], point.J);
        E[p] = point.E + product(part.slopes[p], J[p] - point.J);
        dissipation += cell.weights[q] * dot(point.E, point.J);
      }
    curls.integrate(s, -1, E, load);
  }
  has_new_size = false;
  parallel::reduce<double>(space.comm(), sums, MPI_SUM);
  if (!settling)
    return {dissipation, std::nullopt};
  watch_progress(defect);
  return {dissipation, defect};
}

void Supercurrents::linearise(const fem::Field &H)
{
  if (settling)
    return;
  renew_laws(H, false);
  for (int s = 0; s < std::ssize(parts); ++s) {
    curls.evaluate(s, H, J);
    touch_at_currents(s);
  }
  has_new_size = false;
}

void Supercurrents::add_matrix(int subdomain, double factor, bddc::Subdomain &target)
{
  curls.add_matrix(subdomain, factor, parts[subdomain].slopes, target);
  parts[subdomain].has_moved = false;
}

std::function<double(double s)> Supercurrents::rise(const fem::Field &H,
                                                    const fem::Field &direction) const
{
  SlopeTerms<Conduction, &Conduction::electric_field> terms;
  double growth = 0;
  std::vector<Vector3> from, change;
  for (int s = 0; s < std::ssize(parts); ++s) {
    if (!settling)
      curls.evaluate(s, H, from);
    curls.evaluate(s, direction, change);
    for (const fem::PointCurls::Cell &cell : curls.cells(s)) {
      const int material = space.mesh().materials[cell.index];
      const std::optional<int> sharing =
          laws.conducts_uniformly(material) ? std::optional(material) : std::nullopt;
      for (int q = 0, p = cell.first; q < cell.n_points; ++q, ++p)
        if (settling)
          growth += cell.weights[q] * dot(change[p], product(parts[s].slopes[p], change[p]));
        else
          terms.add(parts[s].laws[p], sharing, cell.weights[q], from[p], change[p]);
    }
  }
  return [growth, terms = std::move(terms)](double s) { return s * growth + terms.rise(s); };
}

} // namespace curlew::physics::magnetic_field
