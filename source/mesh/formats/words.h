#pragma once

#include <curlew/linalg/vector3.h>

#include <string>
#include <string_view>

namespace curlew::mesh {

/// Reads a text of words and numbers, in which # starts a comment, and never past its end. All
/// failures throw InputError with the file's name and the line.
class Words {
public:
  Words(std::string_view file_content, std::string file_name)
      : content(file_content), name(std::move(file_name))
  {
  }

  [[noreturn]] void fail(std::string_view cause) const;

  /// Empty at the end.
  std::string_view word();

  int integer();
  Point point();

  /// A number of items that follow. It is refused if the rest of the file cannot hold them.
  std::size_t count(std::size_t words_per_item);

  /// Text after its number of characters, and text between double quotes.
  std::string_view counted_text();
  std::string_view quoted_text();

private:
  template <typename Number>
  Number number();
  void skip_to_word();

  std::string_view content;
  std::string name;
  std::size_t offset = 0;
};

} // namespace curlew::mesh
