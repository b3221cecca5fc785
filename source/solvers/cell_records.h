#pragma once

#include <curlew/fem/space.h>

/// Fields in a form that is the same for every partition and rank count: for each cell, in the
/// order of the ids, its coefficients in one field after the other, with zeros up to the widest
/// element. Each field is followed by the cell's memory in it, with zeros up to the longest.
/// Each rank holds the records of one run of ids. The functions that take a space are
/// collective.
namespace curlew::solvers {

/// The first id of a rank's run. That of the rank after the last is the number of cells.
GlobalIndex first_record(const mesh::Mesh &mesh, int rank);

/// The length of the longest memory in each field.
using MemoryWidths = std::vector<std::size_t>;

MemoryWidths memory_widths(const fem::Space &space, std::span<const fem::Field *const> fields);

/// The numbers in a cell's record.
std::size_t record_width(const fem::Space &space, const MemoryWidths &widths);

/// The bytes of this rank's records.
std::size_t count_record_bytes(const fem::Space &space, const MemoryWidths &widths);

/// Fills so many bytes. A solver is alive beside them, so no second copy is made.
void write_records(const fem::Space &space, std::span<const fem::Field *const> fields,
                   const MemoryWidths &widths, std::span<char> bytes);

/// A memory of nothing but zeros comes back empty.
std::vector<fem::Field> from_records(const fem::Space &space, std::span<const double> records,
                                     const MemoryWidths &widths);

} // namespace curlew::solvers
