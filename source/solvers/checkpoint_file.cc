#include "checkpoint_file.h"

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>
#include <curlew/solvers/checkpoint.h>

#include <boost/crc.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>

namespace curlew::solvers {

std::uint64_t crc32(std::string_view bytes)
{
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

CheckpointFile::CheckpointFile(MPI_Comm comm, std::filesystem::path path) : file(std::move(path))
{
  parallel::collectively(comm, [&] {
    if (parallel::rank(comm) == 0)
      start = read_start();
  });
  parallel::broadcast(comm, start);
}

Preamble CheckpointFile::preamble() const
{
  Preamble copy;
  std::copy_n(start.data(), sizeof copy, reinterpret_cast<char *>(&copy));
  return copy;
}

nlohmann::json CheckpointFile::header() const
{
  return nlohmann::json::from_cbor(std::string_view(start).substr(sizeof(Preamble)));
}

void CheckpointFile::read(std::size_t offset, std::span<std::byte> bytes) const
{
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    refuse("cannot be opened");
  stream.seekg(static_cast<std::streamoff>(offset));
  if (!stream.read(reinterpret_cast<char *>(bytes.data()), std::ssize(bytes)))
    refuse("is damaged: it ends early");
}

void CheckpointFile::refuse(const std::string &reason) const
{
  throw InputError(fmt::format("the checkpoint {} {}.\nIt is left as it is. To start again, "
                               "choose another folder with --output, or use --overwrite.",
                               file.string(), reason));
}

std::string CheckpointFile::read_start() const
{
  std::error_code code;
  const std::uintmax_t size = std::filesystem::file_size(file, code);
  if (code)
    refuse("cannot be read: " + code.message());
  Preamble stored;
  read(0, std::as_writable_bytes(std::span(&stored, 1)));
  if (stored.signature != Preamble::magic)
    refuse("is damaged, or is not a checkpoint");
  if (stored.format < 1 || stored.format > Preamble::latest_format)
    refuse(fmt::format("has format {}, and this version of Curlew reads formats 1 to {}",
                       stored.format, Preamble::latest_format));
  if (stored.header_bytes > size - sizeof stored)
    refuse("is damaged: it ends early");

  std::string bytes(sizeof stored + stored.header_bytes, '\0');
  read(0, std::as_writable_bytes(std::span(bytes)));
  if (crc32(std::string_view(bytes).substr(sizeof stored)) != stored.header_checksum)
    refuse("is damaged: the checksum of its header is wrong");
  return bytes;
}

} // namespace curlew::solvers
