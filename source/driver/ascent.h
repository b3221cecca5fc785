#pragma once

#include <curlew/driver/case.h>
#include <curlew/driver/simulation.h>

namespace curlew::driver {

inline constexpr int highest_automatic_order = 3;

/// Raises the order, and then refines the mesh if the user has set Accuracy, until the results are
/// accurate enough. docs/models/accuracy.md has the rules. The context must refer to `settings`,
/// which are left as those of the last solve. Collective.
Results run_to_accuracy(mesh::Mesh mesh, const Case &to_solve, Settings &settings,
                        const Context &context, Output &output);

} // namespace curlew::driver
