#pragma once

#include <curlew/parallel/collectives.h>

#include <string>
#include <string_view>
#include <vector>

namespace curlew::mesh {

/// A netCDF file in memory, of any variant. All failures throw InputError with the file's name, and
/// no array is allocated that the file is too small to hold.
class NetcdfFile {
public:
  /// The content must outlive this.
  NetcdfFile(std::string_view content, std::string file_name);
  NetcdfFile(const NetcdfFile &) = delete;
  NetcdfFile &operator=(const NetcdfFile &) = delete;
  ~NetcdfFile();

  [[noreturn]] void fail(std::string_view cause) const;

  /// The length of a dimension, or zero if the file lacks it.
  std::size_t dimension(const std::string &name) const;
  bool has(const std::string &variable) const;

  // These fail unless the variable has `count` entries.
  std::vector<double> reals(const std::string &variable, std::size_t count) const;
  std::vector<GlobalIndex> integers(const std::string &variable, std::size_t count) const;

  /// The rows of a table of characters; empty ones if the file lacks it.
  std::vector<std::string> names(const std::string &variable, std::size_t count) const;

  std::string attribute(const std::string &variable, const std::string &name) const;

private:
  struct Variable {
    int id = 0;
    std::size_t size = 1;
  };

  void check(int status, std::string_view subject) const;
  Variable find(const std::string &variable) const;
  Variable find(const std::string &variable, std::size_t count) const;

  std::string file;
  std::size_t most_entries;
  int id = -1;
};

} // namespace curlew::mesh
