// A hidden file in the output folder maps the names of results to their sizes and CRC-32, in JSON.
// It only serves to notice edits, so a record that is missing or damaged counts as empty.

#include "open_file.h"

#include <curlew/results/checksums.h>
#include <curlew/results/files.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include <cstdint>
#include <fstream>
#include <map>

namespace curlew::results {
namespace {

constexpr const char *checksums_name = ".curlew-checksums";
constexpr int checksums_format = 1;

/// The number of bytes, and their CRC-32.
using Checksum = std::pair<std::uint64_t, std::uint64_t>;
using Checksums = std::map<std::string, Checksum>;

/// The checksum of a stream, or of its first `most` bytes.
Checksum checksum_of(std::istream &&stream, std::uint64_t most = UINT64_MAX)
{
  std::uint64_t size = 0, crc = 0;
  std::string block(1 << 16, '\0');
  while (stream && size < most) {
    stream.read(block.data(), std::min<std::uint64_t>(block.size(), most - size));
    size += stream.gcount();
    crc = crc32(crc, reinterpret_cast<const Bytef *>(block.data()), stream.gcount());
  }
  return {size, crc};
}

Checksums read_checksums(const std::filesystem::path &folder)
try {
  const auto record = nlohmann::json::parse(std::ifstream(folder / checksums_name));
  return record.at("format") == checksums_format ? record.at("files").get<Checksums>()
                                                 : Checksums();
} catch (const nlohmann::json::exception &) {
  return {};
}

void write_checksums(const std::filesystem::path &folder, const Checksums &checksums)
{
  const nlohmann::json record = {{"format", checksums_format}, {"files", checksums}};
  write_file(MPI_COMM_SELF, folder / checksums_name, record.dump() + '\n');
}

/// The message of a failure is added to the log after its checksum was taken, and is no edit.
bool is_unchanged(const std::filesystem::path &file, const Checksum &recorded)
{
  std::ifstream rest(file, std::ios::binary);
  rest.seekg(static_cast<std::streamoff>(recorded.first));
  std::string line;
  for (const char *start = "error: "; std::getline(rest, line); start = "       ")
    if (!line.starts_with(start))
      return false;
  return checksum_of(std::ifstream(file, std::ios::binary), recorded.first) == recorded;
}

} // namespace

void record_checksums(const std::filesystem::path &folder, std::span<const std::string> names)
{
  Checksums checksums = read_checksums(folder);
  for (const std::string &name : names)
    if (name.ends_with(".prm") || name.ends_with(".txt") || name.ends_with(".csv") ||
        name.ends_with(".json"))
      checksums[name] = checksum_of(std::ifstream(folder / name, std::ios::binary));
  write_checksums(folder, checksums);
}

void forget_checksums(const std::filesystem::path &folder, std::span<const std::string> names)
{
  Checksums checksums = read_checksums(folder);
  for (const std::string &name : names)
    checksums.erase(name);
  write_checksums(folder, checksums);
}

std::vector<std::filesystem::path> keep_edited_files(const std::filesystem::path &folder,
                                                     std::span<const std::string> names)
{
  const Checksums checksums = read_checksums(folder);
  std::vector<std::filesystem::path> copies;
  for (const std::string &name : names) {
    const std::filesystem::path file = folder / name;
    const auto recorded = checksums.find(name);
    if (recorded == checksums.end() || is_unchanged(file, recorded->second))
      continue;
    // The content names the copy, so that no copy replaces another and none is made twice.
    const std::filesystem::path copy =
        folder / fmt::format("edited_{:08x}_{}",
                             checksum_of(std::ifstream(file, std::ios::binary)).second, name);
    std::error_code code;
    if (copy_file(file, copy, std::filesystem::copy_options::skip_existing, code))
      copies.push_back(copy);
    if (code) {
      std::error_code ignored;
      remove(copy, ignored);
      throw write_error(copy, code.value());
    }
  }
  return copies;
}

} // namespace curlew::results
