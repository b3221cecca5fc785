#pragma once

#include <curlew/mesh/reference_cell.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace curlew::mesh::gmsh {

/// Reads the values of a Gmsh file in turn, as text or binary, and never past its end.
class Cursor {
public:
  Cursor(std::string_view file_content, std::string file_name);

  /// Throws InputError, with the file's name and the place.
  [[noreturn]] void fail(std::string_view cause) const;

  /// The next run of visible characters; empty at the end.
  std::string_view word();
  std::string_view rest_of_line();

  /// Moves to the next section and returns its name without the `$`; empty at the end.
  std::string_view open_section();
  void close_section();
  void skip_section();

  /// Reads the mark of the byte order, and from then on takes the values below as binary.
  void switch_to_binary(int bytes_of_size);
  bool is_binary() const { return binary; }

  int integer();
  std::int64_t size();
  double real();
  Point point() { return {real(), real(), real()}; }

  /// Reads the number of the items that follow. It is refused if the rest of the file cannot hold
  /// them.
  std::size_t count(int values_per_item) { return checked(size(), values_per_item); }
  std::size_t checked(std::int64_t n_items, int values_per_item) const;

  /// A number that is text even in a binary file.
  template <typename Number>
  Number text();

private:
  template <typename Number>
  Number raw();
  [[noreturn]] void fail_at_end() const;

  std::string_view content;
  std::string name;
  std::string_view section;
  std::size_t offset = 0;
  bool binary = false;
  bool swap_bytes = false;
  bool wide_sizes = true;
};

} // namespace curlew::mesh::gmsh
