#pragma once

#include <curlew/parallel/collectives.h>
#include <curlew/results/fields.h>

#include <string_view>

/// Fields in HDF5. The library lays the file out on the first rank, and each rank then writes its
/// rows in place, as in any shared file. So a failure has a cause that can be named, and leaves no
/// rank waiting inside a collective call of MPI-IO.
namespace curlew::results {

/// The data sets of the points and of the pieces' corners. All others are fields.
inline constexpr std::string_view nodes_set = "nodes", cells_set = "cells";

/// A table in the file. That of the cells holds 32-bit indices, and all others hold doubles.
struct DataSet {
  std::string name;
  GlobalIndex rows = 0;
  int columns = 0;

  bool holds_indices() const { return name == cells_set; }
  GlobalIndex bytes_per_row() const { return columns * (holds_indices() ? 4 : 8); }
};

/// Returns the data sets that it has written: the nodes, the cells, then the fields. Collective.
std::vector<DataSet> write_hdf5(MPI_Comm comm, const std::filesystem::path &file,
                                const FieldSource &source);

/// The data sets of such a file, in the same arrangement. There are none if the file is missing or
/// damaged.
std::vector<DataSet> read_data_sets(const std::filesystem::path &file);

} // namespace curlew::results
