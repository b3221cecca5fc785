#pragma once

#include <curlew/driver/settings.h>
#include <curlew/mesh/mesh.h>
#include <curlew/results/log.h>

// The lines with which a run's log describes its mesh and its space.
namespace curlew::driver {

/// Logs the cells, subdomains, materials and symmetries.
void log_mesh(const mesh::Mesh &mesh, const Settings &settings, results::Log &log);

/// Logs the sizes again, after Problem::fit_mesh() has added cells.
void log_fitted_mesh(const mesh::Mesh &mesh, results::Log &log);

/// Logs the number of unknowns and the element.
void log_space(const mesh::Mesh &mesh, const Settings &settings, results::Log &log);

} // namespace curlew::driver
