#include "hdf5_file.h"
#include "vtu.h"
#include "xdmf.h"
#include "xml.h"

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/fields.h>
#include <curlew/results/files.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <utility>

namespace curlew::results {
namespace {

namespace fs = std::filesystem;

/// The ranks of a communicator that give the same colour.
class RankGroup {
public:
  RankGroup(MPI_Comm all, int colour) { MPI_Comm_split(all, colour, 0, &comm); }
  RankGroup(const RankGroup &) = delete;
  RankGroup &operator=(const RankGroup &) = delete;
  ~RankGroup() { MPI_Comm_free(&comm); }

  MPI_Comm comm = MPI_COMM_NULL;
};

fs::path with_suffix(fs::path stem, const std::string &suffix)
{
  return stem += suffix;
}

/// One VTU file with the cells of all ranks of the communicator.
void write_vtu(MPI_Comm comm, const fs::path &file, const FieldSource &source)
{
  std::vector<std::string> pieces;
  parallel::collectively(comm, [&] { pieces = vtu_pieces(source); });
  std::vector<std::string_view> stretches(pieces.begin(), pieces.end());
  if (parallel::rank(comm) == 0)
    stretches.insert(stretches.begin(), vtu_header);
  if (parallel::rank(comm) == parallel::size(comm) - 1)
    stretches.push_back(vtu_footer);
  write_shared_file(comm, file, stretches);
}

fs::path write_grouped_vtu(MPI_Comm comm, const fs::path &stem, const FieldSource &source,
                           int ranks_per_file)
{
  // Only ranks with cells count, because VTK cannot read a file without a piece.
  const GlobalIndex writes = source.cells.empty() ? 0 : 1;
  const int n_files = (parallel::sum(comm, writes) + ranks_per_file - 1) / ranks_per_file;
  if (n_files <= 1) {
    write_vtu(comm, with_suffix(stem, ".vtu"), source);
    return with_suffix(stem, ".vtu");
  }

  std::vector<std::string> parts(n_files);
  for (int part = 0; part < n_files; ++part)
    parts[part] = fmt::format("{}.{}.vtu", stem.filename().string(), part);
  const int own = std::min<int>(parallel::sum_below(comm, writes) / ranks_per_file, n_files - 1);
  const RankGroup group(comm, own);
  parallel::collectively(comm,
                         [&] { write_vtu(group.comm, stem.parent_path() / parts[own], source); });
  write_file(comm, with_suffix(stem, ".pvtu"), pvtu_record(source.fields, parts));
  return with_suffix(stem, ".pvtu");
}

fs::path write_hdf5_and_xdmf(MPI_Comm comm, const fs::path &stem, const FieldSource &source)
{
  const fs::path data = with_suffix(stem, ".h5");
  const std::vector<DataSet> sets = write_hdf5(comm, data, source);
  write_file(comm, with_suffix(stem, ".xdmf"), xdmf_document(xdmf_grid(data.filename(), sets)));
  return with_suffix(stem, ".xdmf");
}

bool is_in_hdf5(const Frame &frame)
{
  return frame.file.extension() == ".xdmf";
}

fs::path hdf5_file_of(const Frame &frame)
{
  return fs::path(frame.file).replace_extension(".h5");
}

/// What a series in `folder` says of a frame. Empty for an HDF5 file that cannot be read.
std::string series_entry(const Frame &frame, const fs::path &folder)
{
  if (!is_in_hdf5(frame))
    return fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", frame.time,
                       xml_text(frame.file.lexically_relative(folder).string()));
  const fs::path data = hdf5_file_of(frame);
  const std::vector<DataSet> sets = read_data_sets(data);
  return sets.empty() ? "" : xdmf_grid(data.lexically_relative(folder), sets, frame.time);
}

} // namespace

fs::path write_fields(MPI_Comm comm, const fs::path &stem, FieldFormat format,
                      const FieldSource &source, int ranks_per_file)
{
  return format == FieldFormat::hdf5 ? write_hdf5_and_xdmf(comm, stem, source)
                                     : write_grouped_vtu(comm, stem, source, ranks_per_file);
}

Series::Series(MPI_Comm the_comm, fs::path the_stem) : comm(the_comm), stem(std::move(the_stem)) {}

void Series::write(std::span<const Frame> frames)
{
  assert(frames.size() >= entries.size());
  std::string data_sets, grids;
  if (parallel::rank(comm) == 0)
    for (std::size_t f = 0; f < frames.size(); ++f) {
      if (f == entries.size())
        entries.push_back(series_entry(frames[f], stem.parent_path()));
      if (!is_in_hdf5(frames[f]))
        data_sets += entries[f];
      else if (std::error_code unknown; fs::exists(hdf5_file_of(frames[f]), unknown))
        grids += entries[f];
    }

  if (parallel::any(comm, !data_sets.empty()))
    write_file(comm, with_suffix(stem, ".pvd"),
               fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">"
                           "\n<Collection>\n{}</Collection>\n</VTKFile>\n",
                           data_sets));
  if (parallel::any(comm, !grids.empty()))
    write_file(comm, with_suffix(stem, ".xdmf"), xdmf_document(xdmf_series(grids)));
}

} // namespace curlew::results
