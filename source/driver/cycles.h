#pragma once

#include <curlew/driver/case.h>
#include <curlew/driver/simulation.h>

namespace curlew::driver {

/// Throws InputError if the mesh cannot be adapted as the options ask.
void require_adaptable(const mesh::Mesh &mesh, const Settings &settings);

/// Solves, estimates, marks and refines, and writes the results of the last mesh. Collective.
Results run_cycles(mesh::Mesh mesh, const Case &to_solve, const Context &context, Output &output);

} // namespace curlew::driver
