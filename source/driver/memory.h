#pragma once

#include <curlew/driver/case.h>
#include <curlew/mesh/mesh.h>

namespace curlew::driver {

/// The peak memory of a run on all ranks together, in bytes. A fit to measured runs, good to a
/// factor of about 1.5.
double estimate_memory(const mesh::Mesh &mesh, const Kind &kind, const Settings &settings);

/// What that estimate may reach if the run itself chooses the size. Collective.
double usable_memory(MPI_Comm comm, const Settings &settings);

} // namespace curlew::driver
