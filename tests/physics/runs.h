#pragma once

#include "../scratch_folder.h"
#include "cases.h"

#include <curlew/driver/run.h>

#include <algorithm>

namespace curlew::testing {

/// A whole run on all ranks, with what it logged.
struct Outcome {
  driver::Results results;
  std::string log;

  const results::Json &operator[](const char *key) const { return results.summary.entries.at(key); }

  const results::Table &history() const { return results.tables.at("history"); }

  /// From the last row of the history.
  double last(const std::string &column) const
  {
    return history().at(history().rows.size() - 1, column);
  }

  /// From the first row of a probe.
  double probe(const std::string &name, const std::string &column) const
  {
    const results::Table &table = results.tables.at("probe_" + name);
    return table.rows.at(0).at(std::ranges::find(table.columns, column) - table.columns.begin());
  }
};

inline Outcome run_case(const Overrides &overrides)
{
  const ScratchFolder folder;
  results::Log log(MPI_COMM_WORLD, results::Log::Screen::off);
  log.open(folder.path / "log.txt");
  Outcome outcome{driver::run(MPI_COMM_WORLD, case_with(overrides), log), {}};
  outcome.log = folder.read("log.txt");
  return outcome;
}

inline void check_case(const Overrides &overrides)
{
  results::Log log(MPI_COMM_WORLD, results::Log::Screen::off);
  driver::check(MPI_COMM_WORLD, case_with(overrides), log);
}

} // namespace curlew::testing
