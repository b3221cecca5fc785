#pragma once

#include <curlew/input/settings.h>
#include <curlew/mesh/mesh.h>
#include <curlew/results/log.h>
#include <curlew/results/resources.h>

/// The first steps of every kind of run. All are collective.
namespace curlew::problems {

/// Makes the mesh, and logs its sizes, materials and warnings. Throws InputError for a problem that
/// cannot fit into memory, if possible before anything is allocated, and for a solver that is not
/// installed. The partition's time is charged to the solver's set-up, and the rest to the mesh.
mesh::Mesh prepare_mesh(MPI_Comm comm, const input::Settings &settings, results::Log &log,
                        results::Timings &timings);

/// The dry run of --check: finds what is wrong with the input, and estimates the memory.
void check(MPI_Comm comm, const input::Settings &settings, results::Log &log);

} // namespace curlew::problems
