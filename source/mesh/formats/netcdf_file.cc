#include "netcdf_file.h"
#include "readers.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <netcdf.h>
#include <netcdf_mem.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace curlew::mesh {
namespace {

/// Walks through the header of the classic variants. The library allocates for its counts
/// unchecked, and crashes on some.
class ClassicHeader {
public:
  explicit ClassicHeader(std::string_view content) : rest(content.substr(4)), version(content[3]) {}

  bool is_sound()
  {
    number(width()); // of records
    const std::uint64_t n_dimensions = list([&] { number(width()); });
    attributes();
    list([&] {
      const std::uint64_t rank = count();
      is_good = is_good && rank <= NC_MAX_VAR_DIMS;
      for (std::uint64_t k = 0; is_good && k < rank; ++k)
        is_good = number(width()) < n_dimensions && is_good;
      attributes();
      size_of_type();
      skip(width() + (version == 1 ? 4 : 8)); // its size and its start
    });
    return is_good;
  }

private:
  std::size_t width() const { return version == 5 ? 8 : 4; }

  void skip(std::uint64_t bytes)
  {
    is_good = is_good && bytes <= rest.size();
    rest.remove_prefix(is_good ? bytes : rest.size());
  }

  std::uint64_t number(std::size_t bytes)
  {
    std::uint64_t value = 0;
    for (const char byte : rest.substr(0, bytes))
      value = value << 8U | static_cast<unsigned char>(byte);
    skip(bytes);
    return value;
  }

  std::uint64_t count()
  {
    const std::uint64_t value = number(width());
    is_good = is_good && value <= rest.size();
    return is_good ? value : 0;
  }

  void skip_values(std::uint64_t size) { skip((count() * size + 3) / 4 * 4); }

  std::uint64_t size_of_type()
  {
    constexpr std::array<std::uint64_t, 11> sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const std::uint64_t type = number(4);
    is_good = is_good && type >= 1 && type <= sizes.size();
    return is_good ? sizes[type - 1] : 0;
  }

  /// Passes a tag, a count, and that many items, each of which starts with a name. Returns the
  /// count.
  template <typename Item>
  std::uint64_t list(const Item &item)
  {
    skip(4);
    const std::uint64_t n_items = count();
    for (std::uint64_t k = 0; is_good && k < n_items; ++k) {
      const std::size_t before = rest.size();
      skip_values(1);
      is_good = is_good && before - rest.size() <= NC_MAX_NAME;
      item();
    }
    return n_items;
  }

  void attributes()
  {
    list([&] { skip_values(size_of_type()); });
  }

  std::string_view rest;
  char version;
  bool is_good = true;
};

bool is_classic(std::string_view content)
{
  return content.starts_with("CDF\1") || content.starts_with("CDF\2") ||
         content.starts_with("CDF\5");
}

} // namespace

bool is_exodus(std::string_view content)
{
  return is_classic(content) || content.starts_with("\x89HDF\r\n");
}

// The library is given no name of the user's, since it would fetch one that is an address.
NetcdfFile::NetcdfFile(std::string_view content, std::string file_name)
    : file(std::move(file_name)),
      most_entries(content.size() * (is_classic(content) ? 1 : greatest_compression / 4))
{
  if (is_classic(content) && !ClassicHeader(content).is_sound())
    fail("its header announces more than the file holds. It is cut short or damaged: save or copy "
         "it again.");
  check(nc_open_mem("mesh", NC_NOWRITE, content.size(), const_cast<char *>(content.data()), &id),
        "the file");
}

NetcdfFile::~NetcdfFile()
{
  nc_close(id);
}

void NetcdfFile::fail(std::string_view cause) const
{
  throw InputError(fmt::format("{}: {}", file, cause));
}

void NetcdfFile::check(int status, std::string_view subject) const
{
  if (status != NC_NOERR)
    fail(fmt::format("{} cannot be read as a part of an Exodus II mesh ({}). If it is one, it is "
                     "cut short or damaged: save or copy it again.",
                     subject, nc_strerror(status)));
}

std::size_t NetcdfFile::dimension(const std::string &name) const
{
  int number = 0;
  std::size_t length = 0;
  if (nc_inq_dimid(id, name.c_str(), &number) == NC_NOERR)
    check(nc_inq_dimlen(id, number, &length), name);
  if (length > std::min<std::size_t>(most_entries, INT32_MAX))
    fail(fmt::format("{} announces {} entries, which the file cannot hold. It is cut short or "
                     "damaged: save or copy it again.",
                     name, length));
  return length;
}

bool NetcdfFile::has(const std::string &variable) const
{
  int number = 0;
  return nc_inq_varid(id, variable.c_str(), &number) == NC_NOERR;
}

NetcdfFile::Variable NetcdfFile::find(const std::string &variable) const
{
  Variable found;
  int rank = 0;
  check(nc_inq_varid(id, variable.c_str(), &found.id), variable);
  check(nc_inq_varndims(id, found.id, &rank), variable);
  std::vector<int> dimensions(rank);
  check(nc_inq_vardimid(id, found.id, dimensions.data()), variable);
  for (const int number : dimensions) {
    std::size_t length = 0;
    check(nc_inq_dimlen(id, number, &length), variable);
    if (length > 0 && found.size > most_entries / length)
      fail(fmt::format("{} announces more entries than the file can hold. It is cut short or "
                       "damaged: save or copy it again.",
                       variable));
    found.size *= length;
  }
  return found;
}

NetcdfFile::Variable NetcdfFile::find(const std::string &variable, std::size_t count) const
{
  const Variable found = find(variable);
  if (found.size != count)
    fail(fmt::format("{} has {} entries, and should have {}. Save the mesh again.", variable,
                     found.size, count));
  return found;
}

std::vector<double> NetcdfFile::reals(const std::string &variable, std::size_t count) const
{
  const Variable found = find(variable, count);
  std::vector<double> values(count);
  check(nc_get_var_double(id, found.id, values.data()), variable);
  return values;
}

std::vector<GlobalIndex> NetcdfFile::integers(const std::string &variable, std::size_t count) const
{
  const Variable found = find(variable, count);
  std::vector<int> values(count); // the library refuses one that is out of this range
  check(nc_get_var_int(id, found.id, values.data()), variable);
  return {values.begin(), values.end()};
}

std::vector<std::string> NetcdfFile::names(const std::string &variable, std::size_t count) const
{
  std::vector<std::string> all(count);
  if (count == 0 || !has(variable))
    return all;
  const Variable found = find(variable);
  std::string table(found.size, '\0');
  check(nc_get_var_text(id, found.id, table.data()), variable);
  for (std::size_t row = 0, width = found.size / count; row < count; ++row) {
    all[row] = table.substr(row * width, width);
    all[row].resize(std::min(all[row].find('\0'), width));
  }
  return all;
}

std::string NetcdfFile::attribute(const std::string &variable, const std::string &name) const
{
  const int number = find(variable).id;
  std::size_t length = 0;
  check(nc_inq_attlen(id, number, name.c_str(), &length), variable);
  std::string text(length, '\0');
  check(nc_get_att_text(id, number, name.c_str(), text.data()), variable);
  return text.substr(0, text.find('\0'));
}

} // namespace curlew::mesh
