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

  /// The next word, which is empty at the end of the file.
  std::string_view word();

  int integer();
  Point point();

  /// Reads the number of the items that follow. It is refused if the rest of the file cannot hold
  /// them.
  std::size_t count(std::size_t words_per_item);

  /// Reads a number of characters, and then a text of that length.
  std::string_view counted_text();

  /// Text between double quotes, or else one word.
  std::string_view quoted_text_or_word();

  /// A number at the very end of the file may have lost digits, and is refused unless this is
  /// called.
  void allow_unended_last_line() { may_end_in_number = true; }

private:
  template <typename Number>
  Number number();
  void skip_to_word();

  std::string_view content;
  std::string name;
  std::size_t offset = 0;
  bool may_end_in_number = false;
};

} // namespace curlew::mesh
