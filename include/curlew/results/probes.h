#pragma once

#include <curlew/results/csv.h>
#include <curlew/results/quantities.h>

#include <map>

namespace curlew::results {

/// The solution at points and along lines, as a file probe_NAME.csv for each. A point on a side of
/// several cells is taken from the one with the lowest id. All functions are collective.
class Probes {
public:
  /// Leaves out the samples of a line that lie outside the mesh. Throws InputError if a probe has
  /// none inside.
  Probes(const fem::Space &space, const Options &options);
  Probes(const Probes &) = delete;
  Probes &operator=(const Probes &) = delete;
  ~Probes();

  /// A table for each probe, under the stem of its file. The tables are the same on all ranks.
  std::map<std::string, Table> tables(const fem::Field &solution, const Quantities &quantities);

  /// Starts the files of a transient run at this time, keeping an earlier run's rows up to it.
  void start(const std::filesystem::path &folder, const Quantities &quantities, double time) const;

  void append(const std::filesystem::path &folder, double time, const fem::Field &solution,
              const Quantities &quantities);

  /// Waits until the rows are on the disk.
  void flush(const std::filesystem::path &folder) const;

private:
  struct Line;

  std::vector<std::vector<double>> rows(Line &line, const fem::Field &solution,
                                        const Quantities &quantities) const;

  MPI_Comm comm;
  std::vector<Line> lines;
};

} // namespace curlew::results
