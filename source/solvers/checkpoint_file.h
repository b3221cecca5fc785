#pragma once

#include <mpi.h>
#include <nlohmann/json_fwd.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

namespace curlew::solvers {

static_assert(std::endian::native == std::endian::little, "checkpoints are little-endian");

/// The start of a checkpoint. The header follows, in CBOR, and then the cells' records.
struct Preamble {
  static constexpr std::array<char, 8> magic = {'C', 'U', 'R', 'L', 'E', 'W', 'C', 'P'};
  static constexpr std::uint64_t latest_format = 3;

  std::array<char, 8> signature = magic;
  std::uint64_t format = latest_format;
  std::uint64_t header_bytes = 0;
  std::uint64_t header_checksum = 0;
  std::uint64_t records_checksum = 0;
};

/// The bytes of a stored checkpoint. A fault in them is reported as an InputError.
class CheckpointFile {
public:
  /// The first rank reads and checks the preamble and the header, and tells the others. Collective.
  CheckpointFile(MPI_Comm comm, std::filesystem::path path);

  Preamble preamble() const;

  /// The header in its stored format. Throws a json::exception if it cannot be decoded.
  nlohmann::json header() const;

  std::size_t first_record_byte() const { return start.size(); }

  /// Fills the bytes from this offset in the file. It throws on this rank only.
  void read(std::size_t offset, std::span<std::byte> bytes) const;

  /// `reason` completes the sentence "the checkpoint FILE ...".
  [[noreturn]] void refuse(const std::string &reason) const;

private:
  std::string read_start() const;

  std::filesystem::path file;
  std::string start; ///< the preamble and the header
};

} // namespace curlew::solvers
