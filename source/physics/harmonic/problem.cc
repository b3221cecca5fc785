#include "physics/common/linear_solve.h"
#include "problem.h"

#include <curlew/input/text.h>

#include <cmath>
#include <numbers>

namespace curlew::physics::harmonic {
namespace {

/// Exact at the multiples of 90 degrees, so that opposite currents cancel.
double cosine(double degrees)
{
  return std::sin((90 - std::abs(std::remainder(degrees, 360))) * std::numbers::pi / 180);
}

void require_linear(const magnetic::Material &material,
                    const std::optional<input::Expression> &critical_current_density)
{
  if (!material.bh_file.empty())
    refuse(material.bh_location,
           "makes the material nonlinear, and a harmonic problem must be linear. Give it a "
           "Relative permeability instead, or set Problem = transient.");
  if (critical_current_density)
    refuse(critical_current_density->location(),
           "makes the material a superconductor, and a harmonic problem must be linear. Set "
           "Problem = transient.");
  if (!material.remanence.is_zero())
    refuse(material.remanence.location(),
           "gives a steady field, which has no part in a harmonic problem. Remove it, or set "
           "Problem = transient.");
}

} // namespace

Problem::Problem(const input::Document &document, const driver::Settings &settings)
    : device(document, settings), phases(device.coils.size()),
      critical_current_densities(device.materials.size())
{
}

std::vector<linalg::Complex> Problem::drives() const
{
  const std::vector<double> peaks = coils::drive_values(device.coils);
  std::vector<linalg::Complex> phasors(peaks.size());
  for (std::size_t c = 0; c < peaks.size(); ++c)
    phasors[c] = {peaks[c] * cosine(phases[c]), peaks[c] * cosine(phases[c] - 90)};
  return phasors;
}

void Problem::declare(input::Schema &schema, const driver::Settings &settings)
{
  schema.add({}, {{"Frequencies", list_of(frequencies),
                   "In Hz: a list such as 50, 200, or a range in equal ratios such as 10 to 1e4 "
                   "samples 13, or both."}});
  device.declare(schema, settings, magnetic::Device::Laws::linear);
  for (std::size_t m = 0; m < device.materials.size(); ++m)
    schema.add({mesh::materials_section, settings.mesh.materials.materials[m].name},
               {{.name = "Critical current density",
                 .binding = formula(critical_current_densities[m], input::Sign::any,
                                    input::flux_density_variables),
                 .meaning = {},
                 .is_refused = true}});
  for (std::size_t c = 0; c < phases.size(); ++c)
    schema.add({"Coils", device.coils[c].name},
               {{"Phase", input::number(phases[c], input::Range::from_to(-720, 720)),
                 "Of the Current or the Voltage, in degrees. Those are peak values of "
                 "cos(w t + phase)."}});
  coil_matrix.declare(schema);
}

void Problem::complete(const driver::Settings &settings)
{
  for (std::size_t m = 0; m < device.materials.size(); ++m)
    require_linear(device.materials[m], critical_current_densities[m]);
  if (frequencies.values.empty())
    refuse(frequencies.location, "is missing. A harmonic problem needs at least one, in Hz.");
  device.complete(settings);
  device.require_no_time("harmonic");
  coil_matrix.complete(device);

  const solvers::LinearOptions &solver = settings.solver;
  if (solver.method == solvers::Method::direct &&
      solver.factorization.value_or("umfpack") != "umfpack")
    refuse(solver.factorization_location,
           "names a solver for real matrices. Leave it at auto: UMFPACK factors a complex one.");
}

// Subdomains that follow a conductor are far from compact, and a complex iteration costs more than
// a real one. So every object is examined, and with a lower threshold than usual.
void Problem::advise(solvers::LinearOptions &solver) const
{
  examine_all_objects(solver, 4);
}

driver::Kind kind()
{
  return {.name = "harmonic",
          .equation = "curl(nu curl A) + i w sigma A = J in SI units",
          .is_complex = true,
          .make = driver::make_problem<Problem>};
}

} // namespace curlew::physics::harmonic
