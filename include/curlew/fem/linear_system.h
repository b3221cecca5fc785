#pragma once

#include <curlew/fem/space.h>
#include <curlew/input/settings.h>

namespace curlew::fem {

/// The discrete form of curl(alpha curl u) + beta u = f, for the free unknowns.
struct LinearSystem {
  std::vector<bddc::Subdomain> subdomains;
  bddc::SubdomainVectors load; ///< additive; includes the effect of the boundary data
  Field solution;              ///< the boundary data, and zeros for the solver to replace
};

/// The way from settings to a solver's input is
///
///     const mesh::Mesh mesh = mesh::make_mesh(comm, settings);
///     const fem::Space space = fem::make_space(mesh, settings);
///     fem::LinearSystem system = fem::assemble(space, settings);
///
/// Subdomains get a mass matrix if the solver's settings call for one. Collective; throws
/// InputError for data that are out of range and for cells that are inside out.
LinearSystem assemble(const Space &space, const input::Settings &settings);

/// Throws what assemble() would, and also for an exact solution that is not finite, but builds no
/// matrix. Collective.
void check_data(const Space &space, const input::Settings &settings);

} // namespace curlew::fem
