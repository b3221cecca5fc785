#pragma once

#include <curlew/results/fields.h>

/// The encoding of fields by deal.II, whose headers stay in patches.cc.
namespace curlew::results {

/// What stands before and after the pieces in a VTU file.
std::string vtu_header();
std::string vtu_footer();

/// This rank's cells as compressed VTU pieces.
std::string vtu_pieces(const FieldSource &source);

/// A PVTU file that joins VTU files, which are named relative to it.
std::string pvtu_record(const FieldSource &source, const std::vector<std::string> &parts);

/// Writes the data sets `nodes`, `cells` and one a field. Collective; every rank must have cells.
void write_hdf5_data(MPI_Comm comm, const std::filesystem::path &file, const FieldSource &source);

} // namespace curlew::results
