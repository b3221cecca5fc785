#pragma once

#include <curlew/fem/space.h>

/// Fields in a form that is the same for every partition and number of ranks. There is a *record*
/// for each cell, in the order of the ids. For one field after the other, it holds the cell's
/// coefficients and then its memory, each padded with zeros to the greatest length in the mesh.
/// Each rank holds the records of a *run* of consecutive ids. The functions that take a space are
/// collective.
namespace curlew::solvers {

/// The first id of a rank's run. For the rank after the last, it is the number of cells.
GlobalIndex first_record(const mesh::Mesh &mesh, int rank);

/// The length of the longest memory in each field.
using MemoryWidths = std::vector<std::size_t>;

MemoryWidths memory_widths(const fem::Space &space, std::span<const fem::Field *const> fields);

/// How many numbers a cell's record holds.
std::size_t record_width(const fem::Space &space, const MemoryWidths &widths);

/// How many bytes this rank's records take.
std::size_t count_record_bytes(const fem::Space &space, const MemoryWidths &widths);

/// Writes this rank's records into count_record_bytes() bytes. They travel in small portions,
/// because the solver still holds its memory and there may be no room for a second copy.
void write_records(const fem::Space &space, std::span<const fem::Field *const> fields,
                   const MemoryWidths &widths, std::span<char> bytes);

/// The inverse of write_records(). A cell's memory comes back empty if it holds only zeros.
std::vector<fem::Field> from_records(const fem::Space &space, std::span<const double> records,
                                     const MemoryWidths &widths);

} // namespace curlew::solvers
