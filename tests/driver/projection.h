#pragma once

#include <curlew/driver/problem.h>

/// The L2 projection of a formula onto the edge space, (u, v) = (f, v): the smallest kind of
/// problem. docs/internals/architecture.md walks through it.
namespace curlew::projection {

driver::Kind kind();

} // namespace curlew::projection
