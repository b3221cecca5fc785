#pragma once

#include <curlew/fem/space.h>

/// Fields in a form that is the same for every partition and rank count: for each cell, in the
/// order of the ids, its coefficients in one field after the other, with zeros up to the widest
/// element. Each rank holds the records of one run of ids. The functions that take a space are
/// collective.
namespace curlew::solvers {

/// The first id of a rank's run. That of the rank after the last is the number of cells.
GlobalIndex first_record(const mesh::Mesh &mesh, int rank);

/// Of this rank's records.
std::size_t count_record_bytes(const fem::Space &space, std::size_t n_fields);

/// Fills so many bytes. A solver is alive beside them, so no second copy is made.
void write_records(const fem::Space &space, std::span<const fem::Field *const> fields,
                   std::span<char> bytes);

std::vector<fem::Field> from_records(const fem::Space &space, std::span<const double> records,
                                     int n_fields);

} // namespace curlew::solvers
