#include "cell_sampler.h"
#include "point_search.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/csv.h>
#include <curlew/results/files.h>
#include <curlew/results/probes.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <map>

namespace curlew::results {

namespace fs = std::filesystem;

/// A probe. A point is a line with one sample.
struct Probes::Line {
  /// The samples that lie in one of this rank's cells.
  struct Visit {
    int cell;
    std::vector<int> samples;
    CellSampler sampler;
  };

  Probe probe;
  std::vector<int> inside; ///< the samples within the mesh
  std::vector<Visit> visits;

  std::string stem() const { return "probe_" + probe.name; }
  fs::path file(const fs::path &folder) const { return folder / (stem() + ".csv"); }
};

namespace {

std::vector<std::string> probe_columns(const Quantities &quantities)
{
  std::vector<std::string> names = {"distance", "x", "y", "z"};
  for (const Quantity &field : quantities.fields)
    if (field.components == 1)
      names.push_back(field.name);
    else
      for (const char *axis : {"_x", "_y", "_z"})
        names.push_back(
            std::string(field.name)
                .insert(field.has_suffix ? field.name.rfind('_') : field.name.size(), axis));
  return names;
}

/// The complete rows of an earlier run's file up to a time, rearranged into these columns. A column
/// that the file lacks is filled with nan.
std::string rows_until(const fs::path &file, std::span<const std::string> names, double end)
{
  std::ifstream stream(file);
  std::string kept, row;
  if (!std::getline(stream, row) || !row.starts_with("time,"))
    return {};
  const std::vector<std::string> earlier = input::split(row, ',');
  std::vector<std::size_t> places(names.size());
  std::ranges::transform(names, places.begin(), [&](const std::string &name) {
    return std::ranges::find(earlier, name) - earlier.begin();
  });
  while (std::getline(stream, row) && !stream.eof()) {
    double time = 0;
    std::vector<std::string> cells = input::split(row, ',');
    if (std::from_chars(row.data(), row.data() + row.size(), time).ec != std::errc() ||
        time > end || cells.size() != earlier.size())
      break;
    cells.emplace_back("nan");
    for (const std::size_t place : places)
      kept.append(cells[place]).push_back(',');
    kept.back() = '\n';
  }
  return kept;
}

} // namespace

Probes::Probes(const fem::Space &space, const Options &options) : comm(space.comm())
{
  for (const Probe &probe : options.probes) {
    if (space.mesh().kinds.is_section() &&
        (probe.from[2] != 0 || (probe.samples > 1 && probe.to[2] != 0)))
      throw InputError(fmt::format(
          "{}: \"{}\" leaves the plane z = 0 of the section. Give it a third coordinate of 0.",
          options.probes_location.describe(), probe.name));
    const std::vector<Hit> hits = find_cells(space, probe);
    Line line{probe, {}, {}};
    std::map<int, std::vector<int>> samples_by_cell;
    for (int sample = 0; sample < probe.samples; ++sample)
      if (hits[sample].id != Hit::nowhere) {
        line.inside.push_back(sample);
        if (hits[sample].cell >= 0)
          samples_by_cell[hits[sample].cell].push_back(sample);
      }
    if (line.inside.empty())
      throw InputError(fmt::format("{}: \"{}\" at ({}) lies outside the mesh.\n"
                                   "Give its coordinates as they are after Mesh/Scale is applied.",
                                   options.probes_location.describe(), probe.name,
                                   fmt::join(probe.from, ", ")));

    for (const auto &[cell, samples] : samples_by_cell) {
      fem::Quadratures points;
      for (const int sample : samples)
        points[space.mesh().cell_types[cell]].points.push_back(hits[sample].reference);
      line.visits.push_back({cell, samples, CellSampler(space, points)});
    }
    lines.push_back(std::move(line));
  }
}

Probes::~Probes() = default;

std::vector<std::vector<double>> Probes::rows(Line &line, const fem::Field &solution,
                                              const Quantities &quantities) const
{
  const std::size_t width = quantities.n_components();
  std::vector<double> table(width * line.probe.samples);
  parallel::collectively(comm, [&] {
    for (Line::Visit &visit : line.visits) {
      visit.sampler.show(quantities, solution);
      const auto values = visit.sampler.sample(visit.cell);
      for (std::size_t point = 0; point < visit.samples.size(); ++point)
        std::copy_n(&values[point * width], width, &table[visit.samples[point] * width]);
    }
  });
  parallel::reduce<double>(comm, table, MPI_SUM);

  std::vector<std::vector<double>> result;
  for (const int sample : line.inside) {
    const Point point = place(line.probe, sample);
    std::vector<double> row = {norm(point - line.probe.from), point[0], point[1], point[2]};
    std::copy_n(&table[sample * width], width, std::back_inserter(row));
    result.push_back(std::move(row));
  }
  return result;
}

std::map<std::string, Table> Probes::tables(const fem::Field &solution,
                                            const Quantities &quantities)
{
  std::map<std::string, Table> result;
  for (Line &line : lines)
    result[line.stem()] = {probe_columns(quantities), rows(line, solution, quantities)};
  return result;
}

void Probes::start(const fs::path &folder, const Quantities &quantities, double time) const
{
  for (const Line &line : lines) {
    std::vector<std::string> names = probe_columns(quantities);
    names.insert(names.begin(), "time");
    std::string text = csv_header(names);
    if (parallel::rank(comm) == 0)
      text += rows_until(line.file(folder), names, time);
    write_file(comm, line.file(folder), text);
  }
}

void Probes::append(const fs::path &folder, double time, const fem::Field &solution,
                    const Quantities &quantities)
{
  for (Line &line : lines) {
    std::string text;
    for (std::vector<double> &row : rows(line, solution, quantities)) {
      row.insert(row.begin(), time);
      text += csv_row(row);
    }
    append_to_file(comm, line.file(folder), text);
  }
}

void Probes::flush(const fs::path &folder) const
{
  for (const Line &line : lines)
    flush_file(comm, line.file(folder));
}

} // namespace curlew::results
