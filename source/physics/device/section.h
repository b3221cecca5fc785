#pragma once

#include "device.h"

#include <curlew/fem/interpolation.h>
#include <curlew/results/log.h>
#include <curlew/solvers/options.h>

namespace curlew::physics::device {

// In a section, the flux lies in the plane and the currents cross it.

/// Throws InputError for a source whose flux or current has another direction, and for the keys
/// that would give a coil another route. Does nothing unless the mesh is a section. Collective.
void require_fit_for_section(const Device &device, const mesh::Mesh &mesh,
                             const solvers::TimeOptions &time);

/// Says which conductors of a planar section may carry a net current that no coil drives.
void log_shorted_conductors(const Device &device, const mesh::Mesh &mesh, results::Log &log);

/// Whether the currents that are driven through a planar section may fail to sum to zero, so that
/// the far wall must return the rest. Collective.
bool may_drive_net_current(const Device &device, const mesh::Mesh &mesh,
                           const solvers::TimeOptions &time);

/// Continues a field from the plane of a section into all space, along z or around the axis.
/// Without a section, the field is returned as it is.
fem::VectorFunction continued_off_section(mesh::Section section, fem::VectorFunction field);

} // namespace curlew::physics::device
