#include "cell_records.h"

#include <curlew/fem/basis_signature.h>
#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>
#include <curlew/solvers/checkpoint.h>

#include <boost/crc.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <bit>
#include <cassert>
#include <fstream>

namespace curlew::solvers {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

static_assert(std::endian::native == std::endian::little, "checkpoints are little-endian");

constexpr std::array<char, 8> magic = {'C', 'U', 'R', 'L', 'E', 'W', 'C', 'P'};
constexpr std::uint64_t format_version = 3;

/// The start of the file. The header follows, in CBOR, and then the cells' records.
struct Preamble {
  std::array<char, 8> signature = magic;
  std::uint64_t format = format_version;
  std::uint64_t header_bytes = 0;
  std::uint64_t header_checksum = 0;
  std::uint64_t records_checksum = 0;
};

template <typename T>
std::string_view bytes_of(std::span<const T> values)
{
  return {reinterpret_cast<const char *>(values.data()), values.size_bytes()};
}

/// The sum over the cells of (2 id + 1) times the CRC of the record, modulo 2^64. Any number of
/// ranks can form it, and it notices records that have changed places. These are the terms of some.
std::uint64_t checksum(const fem::Space &space, std::size_t n_fields, std::string_view records,
                       GlobalIndex first_id)
{
  const std::size_t width = n_fields * space.most_functions() * sizeof(double);
  std::uint64_t id = first_id, sum = 0;
  for (std::size_t at = 0; at < records.size(); at += width, ++id)
    sum += (2 * id + 1) * crc32(records.substr(at, width));
  return sum;
}

/// The same sum, for records of a cell's id and material. Collective.
std::uint64_t checksum_of_materials(const mesh::Mesh &mesh)
{
  std::uint64_t sum = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const std::array<GlobalIndex, 2> pair = {mesh.cell_ids[cell], mesh.materials[cell]};
    sum += (2 * static_cast<std::uint64_t>(pair[0]) + 1) * crc32(bytes_of<GlobalIndex>(pair));
  }
  return parallel::sum(mesh.comm, sum);
}

const char *library_name(const fem::Space &space)
{
  return space.basis().library == fem::Library::basix ? "basix" : "deal.II";
}

/// Format 1 has its numbers at the top level, two fields without names, no parameters, and no
/// signature of its basis.
void migrate_format_1(Json &header, const fem::Space &space)
{
  Json &numbers = header["numbers"];
  for (const char *name :
       {"time", "last_step", "next_step", "steps", "rejected_steps", "newton_iterations",
        "linear_iterations", "coarse_unknowns", "factored_subdomains"})
    numbers[name] = header.at(name);
  numbers["rate_span"] = header.at("last_step");
  numbers["peak_induced"] = header.at("peak_reaction");
  numbers["drive_level"] = 1;
  header["fields"] = Json::array({"solution", "rate"});
  header["parameters"] = "";
  header["basis"] = fem::original_signature(space.basis(), space.mesh().kinds);
}

/// Format 2 knows only backward Euler with the drives of each step's end, and no files' checksums.
void migrate_format_2(Json &header)
{
  Json &numbers = header.at("numbers");
  numbers["time_order"] = numbers["last_order"] = 1;
  for (const char *name : {"integrates_drives", "earlier_time", "step_before_last", "smooth_steps"})
    numbers[name] = 0;
  header["files"] = Json::object();
}

std::string encode_header(const fem::Space &space, const NamedState &state, const Record &record,
                          std::uint64_t materials)
{
  Json header = {{"cells", space.mesh().sizes.cells},
                 {"mesh", space.mesh().fingerprint},
                 {"order", space.order()},
                 {"element", library_name(space)},
                 {"columns", record.history.columns},
                 {"rows", record.history.rows},
                 {"parameters", record.parameters},
                 {"numbers", state.numbers},
                 {"fields", Json::array()},
                 {"frames", Json::array()}};
  header["basis"] = fem::basis_signature(space.basis(), space.mesh().kinds);
  header["materials"] = materials;
  header["files"] = record.file_checksums;
  for (const results::Frame &frame : record.frames)
    header["frames"].push_back({{"time", frame.time}, {"file", frame.file.string()}});
  for (const auto &named : state.fields)
    header["fields"].push_back(named.first);

  std::string bytes;
  Json::to_cbor(header, bytes);
  return bytes;
}

/// Reads a file piece by piece, and words its refusal.
class Reader {
public:
  Reader(fs::path path, const fem::Space &the_space) : file(std::move(path)), space(the_space) {}

  enum class Fields { wanted, only_checked };

  /// Collective.
  Checkpoint read_all(Fields what) const
  {
    std::string start;
    parallel::collectively(space.comm(), [&] {
      if (parallel::rank(space.comm()) == 0)
        start = read_start();
    });
    parallel::broadcast(space.comm(), start);
    Preamble preamble;
    std::copy_n(start.data(), sizeof preamble, reinterpret_cast<char *>(&preamble));

    std::vector<std::string> names;
    Checkpoint checkpoint =
        decode_header(std::string_view(start).substr(sizeof preamble), preamble.format, names);
    const std::vector<double> records =
        read_records(start.size(), names.size(), preamble.records_checksum, what);
    if (what == Fields::only_checked)
      return checkpoint;
    std::vector<fem::Field> fields = from_records(space, records, static_cast<int>(names.size()));
    for (std::size_t i = 0; i < names.size(); ++i)
      checkpoint.state.fields[names[i]] = std::move(fields[i]);
    return checkpoint;
  }

private:
  /// On the first rank alone. Returns the preamble and the header, both checked.
  std::string read_start() const
  {
    std::error_code code;
    const std::uintmax_t size = fs::file_size(file, code);
    if (code)
      refuse("cannot be read: " + code.message());
    Preamble preamble;
    read(0, std::span(&preamble, 1));
    if (preamble.signature != magic)
      refuse("is damaged, or is not a checkpoint");
    if (preamble.format < 1 || preamble.format > format_version)
      refuse(fmt::format("has format {}, and this version of Curlew reads formats 1 to {}",
                         preamble.format, format_version));
    if (preamble.header_bytes > size - sizeof preamble)
      refuse("is damaged: it ends early");

    std::string start(sizeof preamble + preamble.header_bytes, '\0');
    read(0, std::span(start));
    if (crc32(std::string_view(start).substr(sizeof preamble)) != preamble.header_checksum)
      refuse("is damaged: the checksum of its header is wrong");
    return start;
  }

  /// Everything but the fields, of which it gives the names. Collective.
  Checkpoint decode_header(std::string_view bytes, std::uint64_t format,
                           std::vector<std::string> &field_names) const
  try {
    Json header = Json::from_cbor(bytes);
    if (format == 1)
      migrate_format_1(header, space);
    if (format <= 2)
      migrate_format_2(header);
    require_same_space(header);
    header.at("fields").get_to(field_names);
    if (field_names.empty())
      refuse("is damaged: it has no field");
    Checkpoint checkpoint;
    const std::uint64_t materials = checksum_of_materials(space.mesh());
    checkpoint.has_same_materials = header.value("materials", materials) == materials;
    header.at("numbers").get_to(checkpoint.state.numbers);
    header.at("parameters").get_to(checkpoint.record.parameters);
    header.at("files").get_to(checkpoint.record.file_checksums);
    results::Table &history = checkpoint.record.history;
    header.at("columns").get_to(history.columns);
    header.at("rows").get_to(history.rows);
    for (const std::vector<double> &row : history.rows)
      if (row.size() != history.columns.size())
        refuse("is damaged: its history is ragged");
    for (const Json &frame : header.at("frames"))
      checkpoint.record.frames.push_back(
          {frame.at("time").get<double>(), frame.at("file").get<std::string>()});
    return checkpoint;
  } catch (const Json::exception &) {
    refuse("is damaged: its header cannot be decoded");
  }

  /// This rank's. Collective.
  std::vector<double> read_records(std::size_t offset, std::size_t n_fields,
                                   std::uint64_t expected_checksum, Fields what) const
  {
    constexpr GlobalIndex batch_size = 1 << 14;
    const int rank = parallel::rank(space.comm());
    const GlobalIndex end = first_record(space.mesh(), rank + 1);
    const std::size_t width = n_fields * space.most_functions();
    std::vector<double> records, batch;
    records.reserve(what == Fields::wanted ? count_record_bytes(space, n_fields) / sizeof(double)
                                           : 0);
    std::uint64_t sum = 0;
    parallel::collectively(space.comm(), [&] {
      for (GlobalIndex id = first_record(space.mesh(), rank); id < end; id += batch_size) {
        batch.resize(width * std::min(batch_size, end - id));
        read(offset + sizeof(double) * width * id, std::span(batch));
        sum += checksum(space, n_fields, bytes_of<double>(batch), id);
        if (what == Fields::wanted)
          records.insert(records.end(), batch.begin(), batch.end());
      }
    });
    if (parallel::sum(space.comm(), sum) != expected_checksum)
      refuse("is damaged: the checksum of its fields is wrong");
    return records;
  }

  [[noreturn]] void refuse(const std::string &reason) const
  {
    throw InputError(fmt::format("the checkpoint {} {}.\nIt is left as it is. To start again, "
                                 "choose another folder with --output, or use --overwrite.",
                                 file.string(), reason));
  }

  template <typename T>
  void read(std::size_t offset, std::span<T> values) const
  {
    std::ifstream stream(file, std::ios::binary);
    if (!stream)
      refuse("cannot be opened");
    stream.seekg(static_cast<std::streamoff>(offset));
    if (!stream.read(reinterpret_cast<char *>(values.data()), values.size_bytes()))
      refuse("is damaged: it ends early");
  }

  void require_same_space(const Json &header) const
  {
    const mesh::Mesh &mesh = space.mesh();
    if (const GlobalIndex cells = header.at("cells"); cells != mesh.sizes.cells)
      refuse(
          fmt::format("is from another mesh, with {} cells and not {}", cells, mesh.sizes.cells));
    if (header.at("mesh").get<std::uint64_t>() != mesh.fingerprint)
      refuse("is from another mesh, with as many cells but other nodes");
    if (const int order = header.at("order"); order != space.order())
      refuse(fmt::format("is from a run with Order = {}, not {}", order, space.order()));
    if (header.at("element") != library_name(space))
      refuse("is from a run with another Mesh/Element");
    if (!fem::has_signature(space.basis(), space.mesh().kinds, header.at("basis").get<double>()))
      refuse(fmt::format("was written with a version of {} that has other basis functions. Only a "
                         "build with that version can resume it",
                         library_name(space)));
  }

  fs::path file;
  const fem::Space &space;
};

} // namespace

std::uint64_t crc32(std::string_view bytes)
{
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

void write_checkpoint(const fs::path &file, const fem::Space &space, const NamedState &state,
                      const Record &record)
{
  assert(!state.fields.empty());
  std::vector<const fem::Field *> fields;
  for (const auto &named : state.fields)
    fields.push_back(&named.second);
  const std::uint64_t materials = checksum_of_materials(space.mesh());
  const int rank = parallel::rank(space.comm());
  const std::string header = rank == 0 ? encode_header(space, state, record, materials) : "";
  const std::size_t start = rank == 0 ? sizeof(Preamble) + header.size() : 0;
  std::string part(start + count_record_bytes(space, fields.size()), '\0');
  write_records(space, fields, std::span(part).subspan(start));

  const std::uint64_t own = checksum(space, fields.size(), std::string_view(part).substr(start),
                                     first_record(space.mesh(), rank));
  const Preamble preamble{.header_bytes = header.size(),
                          .header_checksum = crc32(header),
                          .records_checksum = parallel::sum(space.comm(), own)};
  if (rank == 0)
    std::ranges::copy(header,
                      std::ranges::copy(bytes_of<Preamble>({&preamble, 1}), part.begin()).out);
  const auto verify = [&](const fs::path &draft) {
    try {
      Reader(draft, space).read_all(Reader::Fields::only_checked);
    } catch (const InputError &) {
      throw Error(fmt::format("cannot write {}: the file system does not give back what was "
                              "written.\nThe last checkpoint is kept. Copy the folder to another "
                              "file system, and go on there with --resume.",
                              file.string()));
    }
  };
  results::write_shared_file(space.comm(), file, part, verify);
}

Checkpoint read_checkpoint(const fs::path &file, const fem::Space &space)
{
  return Reader(file, space).read_all(Reader::Fields::wanted);
}

} // namespace curlew::solvers
