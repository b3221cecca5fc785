#include "readers.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

namespace curlew::mesh {

bool is_gzip(std::string_view content)
{
  return content.starts_with("\x1F\x8B");
}

std::string unpack_gzip(std::string_view content, const std::string &subject)
{
  constexpr int with_gzip_header = 16 + MAX_WBITS;
  constexpr std::size_t piece = 1 << 16;
  const std::size_t limit =
      std::min<std::uintmax_t>(largest_file, greatest_compression * content.size());
  z_stream stream{};
  if (inflateInit2(&stream, with_gzip_header) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> cleanup(&stream, inflateEnd);

  std::string text;
  for (;;) {
    const std::size_t offered = std::min(content.size(), piece), start = text.size();
    text.resize(start + piece);
    stream.next_in = reinterpret_cast<const Bytef *>(content.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef *>(&text[start]);
    stream.avail_out = piece;
    const int status = inflate(&stream, Z_NO_FLUSH);
    content.remove_prefix(offered - stream.avail_in);
    text.resize(text.size() - stream.avail_out);

    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError(subject +
                       " is packed by gzip, but is cut short or damaged. Pack or copy it again.");
    if (text.size() > limit)
      throw InputError(fmt::format("{} unpacks to over {} times its size, or over {} GiB, which "
                                   "are the limits. Unpack it with gunzip.",
                                   subject, greatest_compression, largest_file >> 30));
    if (status == Z_STREAM_END && !is_gzip(content)) // several streams may follow each other
      return text;
    if (status == Z_STREAM_END)
      inflateReset(&stream);
  }
}

} // namespace curlew::mesh
