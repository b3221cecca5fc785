#pragma once

#include <curlew/fem/space.h>
#include <curlew/results/csv.h>
#include <curlew/results/fields.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

/// A transient run in one file, whose format docs/reference/outputs.md gives. All functions are
/// collective.
namespace curlew::solvers {

/// Fields and numbers, by the names under which they are stored.
struct NamedState {
  std::map<std::string, fem::Field> fields;
  std::map<std::string, double> numbers;
};

/// What a run has written so far. A resumed run restores its files to that moment.
struct Record {
  results::Table history;
  std::vector<results::Frame> frames; ///< relative to the output folder
  std::string parameters;             ///< of the last step; empty if format 1 did not store them

  /// The CRC-32 of each file that a key names, by the key. Formats 1 and 2 have none.
  std::map<std::string, std::uint64_t> file_checksums;
};

struct Checkpoint {
  NamedState state;
  Record record;

  /// Whether each cell has the material that it has in the present mesh. Format 1 cannot tell, and
  /// gives true.
  bool has_same_materials = true;
};

/// What a resumed run must know of its checkpoint before it makes its mesh and its space.
struct StoredRun {
  std::uint64_t format = 0;
  GlobalIndex cells = 0;
  int order = 1;                    ///< of the elements
  bool is_potential = false;        ///< see TimeEquation
  std::vector<std::string> columns; ///< of the history

  /// Before format 3, Boundary/Unnamed = auto made every unnamed face flux normal.
  bool has_flux_normal_walls = false;

  mesh::Additions additions = {}; ///< none before format 3
};

/// Reads the header alone. The result is empty if there is no such file, or if it holds no step.
/// Throws InputError if its header is damaged.
std::optional<StoredRun> inspect_checkpoint(MPI_Comm comm, const std::filesystem::path &file);

/// The CRC-32 of some bytes. Not collective.
std::uint64_t crc32(std::string_view bytes);

/// Replaces the file in one step, once the new one has been read back.
void write_checkpoint(const std::filesystem::path &file, const fem::Space &space,
                      const NamedState &state, const Record &record);

/// Throws InputError if the file is damaged, or is from another mesh, element or a later format.
Checkpoint read_checkpoint(const std::filesystem::path &file, const fem::Space &space);

} // namespace curlew::solvers
