#pragma once

#include "conduction.h"
#include "options.h"
#include "section.h"

#include <curlew/fem/interpolation.h>

#include <memory>
#include <optional>
#include <string>

namespace curlew::physics::coils {

/// The measures of the meshed part of a coil.
struct Measures {
  double length = 0;                ///< the mean one of a turn, in m
  double section = 0;               ///< the volume over that length, in m^2
  std::optional<double> resistance; ///< of all turns in series at DC, in ohms
};

/// A coil's current density for 1 A in a turn. It is orthogonal to the gradients of all Lagrange
/// functions that vanish on the terminals.
struct Winding {
  CurrentDensity::Term per_ampere;
  Measures measures;
  Point apex{};            ///< of its route
  std::string description; ///< a line for the log
  WayBack way_back = {};
  std::vector<CurrentDensity::Term> exchanges = {}; ///< see turns.h; only Sources finds them
};

/// Finds a coil's route and its density. Collective; throws InputError for a current that cannot
/// flow.
Winding wind(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
             const Coil &coil, const Conductivity &conductivity,
             const solvers::LinearOptions &solver);

/// The lines for the log. Of very many coils, only the first few have one.
std::vector<std::string> abridged(std::vector<std::string> descriptions);

/// A with curl A = B, for a B without divergence, in Poincare's gauge: it has no part along the
/// rays from the apex. In a section, it is potential_across_section().
Vector3 vector_potential(mesh::Section section, const fem::VectorFunction &B, const Point &apex,
                         const Point &point);

/// The flux of a field without divergence through all turns. Collective.
double flux_linkage(const fem::Space &lagrange, const Winding &winding,
                    const fem::VectorFunction &B);

} // namespace curlew::physics::coils
