#pragma once

#include "options.h"

#include <curlew/mesh/mesh.h>

namespace curlew::physics::thermal {

/// A face of a cell with a temperature, under the condition of one subsection.
struct Face {
  int cell = 0, face = 0;
  int surface = 0; ///< an index into Options::surfaces
};

/// Finds this rank's faces, in the order of their cells. `is_warm` marks the cells with a
/// temperature. A surface takes precedence over a material. Collective; throws InputError for a
/// subsection that has no face, or that shares one with another.
std::vector<Face> find_faces(const mesh::Mesh &mesh, const Options &options,
                             std::span<const materials::Material> materials,
                             const std::vector<bool> &is_warm);

/// The flux through a surface over T - Ambient, in W/(m^2 K), for convection and radiation
/// together. Throws InputError, on this rank only, for a formula that is out of range.
double conductance_of(const Surface &surface, const materials::Site &site, double ambient);

} // namespace curlew::physics::thermal
