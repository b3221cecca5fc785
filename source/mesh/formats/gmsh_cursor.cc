#include "gmsh_cursor.h"
#include "printable.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <utility>

namespace curlew::mesh::gmsh {
namespace {

bool is_blank(char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

} // namespace

Cursor::Cursor(std::string_view file_content, std::string file_name)
    : content(file_content), name(std::move(file_name))
{
  if (content.starts_with("\xEF\xBB\xBF")) // the byte-order mark of UTF-8
    offset = 3;
}

void Cursor::fail(std::string_view cause) const
{
  if (binary)
    throw InputError(fmt::format("{}, byte {}: {}", name, offset, cause));
  std::size_t end = offset; // of the last word read: the cursor may have left its line
  while (end > 0 && is_blank(content[end - 1]))
    --end;
  const auto line = 1 + std::ranges::count(content.substr(0, end), '\n');
  throw InputError(fmt::format("{}, line {}: {}", name, line, cause));
}

void Cursor::fail_at_end() const
{
  fail(fmt::format("the file ends inside ${}. It was cut short: save or copy it again.",
                   printable(section)));
}

std::string_view Cursor::word()
{
  while (offset < content.size() && is_blank(content[offset]))
    ++offset;
  const std::size_t start = offset;
  while (offset < content.size() && !is_blank(content[offset]))
    ++offset;
  return content.substr(start, offset - start);
}

std::string_view Cursor::rest_of_line()
{
  const std::size_t start = offset;
  const std::size_t end = std::min(content.find('\n', start), content.size());
  offset = std::min(end + 1, content.size());
  return content.substr(start, end - start);
}

std::string_view Cursor::open_section()
{
  for (std::string_view first = word(); !first.empty(); first = word()) {
    rest_of_line();
    if (first.size() > 1 && first.front() == '$') // Gmsh too ignores text between sections
      return section = first.substr(1);
  }
  return {};
}

void Cursor::close_section()
{
  const std::string_view found = word();
  if (found.empty())
    fail_at_end();
  if (found != fmt::format("$End{}", section))
    fail(fmt::format("expected $End{}, but found \"{}\". The section holds more than it announces: "
                     "save the mesh again.",
                     section, printable(found)));
}

void Cursor::skip_section()
{
  const std::size_t end = content.find("$End", offset);
  if (end == std::string_view::npos)
    fail_at_end();
  offset = end;
  rest_of_line();
}

void Cursor::switch_to_binary(int bytes_of_size)
{
  rest_of_line();
  binary = true;
  wide_sizes = bytes_of_size == 8;
  const int one = integer();
  swap_bytes = one == 1 << 24;
  if (one != 1 && !swap_bytes)
    fail("the mark of the byte order is damaged. Copy the file again, in binary mode.");
}

template <typename Number>
Number Cursor::raw()
{
  std::array<char, sizeof(Number)> bytes{};
  if (content.size() - offset < bytes.size())
    fail_at_end();
  offset += content.copy(bytes.data(), bytes.size(), offset);
  if (swap_bytes)
    std::ranges::reverse(bytes);
  Number value{};
  std::memcpy(&value, bytes.data(), bytes.size());
  return value;
}

template <typename Number>
Number Cursor::text()
{
  std::string_view token = word();
  if (offset == content.size())
    fail_at_end();
  if (token.starts_with('+'))
    token.remove_prefix(1);
  Number value{};
  const auto [end, status] = std::from_chars(token.data(), token.data() + token.size(), value);
  if (status != std::errc() || end != token.data() + token.size())
    fail(fmt::format(
        "expected {} in ${}, but found \"{}\". {}",
        std::is_integral_v<Number> ? "a whole number" : "a number", section, printable(token),
        token.find(',') != std::string_view::npos ? "Write a decimal point, not a comma."
                                                  : "The file is damaged: save the mesh again."));
  return value;
}

template int Cursor::text<int>();
template std::int64_t Cursor::text<std::int64_t>();
template double Cursor::text<double>();

int Cursor::integer()
{
  return binary ? raw<std::int32_t>() : text<int>();
}

std::int64_t Cursor::size()
{
  if (!binary)
    return text<std::int64_t>();
  return wide_sizes ? raw<std::int64_t>() : raw<std::uint32_t>();
}

double Cursor::real()
{
  return binary ? raw<double>() : text<double>();
}

std::size_t Cursor::checked(std::int64_t n_items, int values_per_item) const
{
  const std::size_t least_bytes = binary ? 4 : 2; // of a value
  const std::size_t left = content.size() - offset;
  if (n_items < 0 || std::cmp_greater(n_items, left / (least_bytes * values_per_item)))
    fail(fmt::format("${} announces {} entries, which the remaining {} bytes cannot hold. The file "
                     "is cut short or damaged: save or copy it again.",
                     section, n_items, left));
  return n_items;
}

} // namespace curlew::mesh::gmsh
