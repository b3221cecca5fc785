#pragma once

#include <curlew/driver/case.h>
#include <curlew/mesh/mesh.h>
#include <curlew/results/log.h>

namespace curlew::driver {

/// The number of unknowns of the edge element at the order of the settings.
double count_unknowns(const mesh::Mesh &mesh, const Settings &settings);

/// The peak memory of a run on all ranks together, in bytes. The formula is fitted to measured
/// runs, and is good to a factor of about 1.5.
double estimate_memory(const mesh::Mesh &mesh, const Kind &kind, const Settings &settings);

/// The bytes that this estimate may reach if the run itself chooses its size. Collective.
double usable_memory(MPI_Comm comm, const Settings &settings);

/// A dry run may be meant for a larger machine, and so gets only a warning.
enum class IfTooLarge { refuse, warn };

/// Warns if the estimate exceeds the memory. If it does so by more than its own uncertainty, and
/// `if_too_large` asks for that, throws InputError instead. Collective.
void check_memory(const mesh::Mesh &mesh, const Kind &kind, const Settings &settings,
                  IfTooLarge if_too_large, results::Log &log);

} // namespace curlew::driver
