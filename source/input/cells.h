#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

// Splitting one line of a table.
namespace curlew::input {

/// What may stand between cells, the least ambiguous first. A space stands for any white space.
inline constexpr std::array cell_separators{'\t', ';', ' ', ',', '|'};

/// The cells, trimmed and without their quotes, up to the last that is not empty.
std::vector<std::string> split_cells(std::string_view line, char separator);

/// The same for a line of headings, where a unit stays with its name, as in "H (A/m)  B (T)".
std::vector<std::string> split_headings(std::string_view line, char separator);

struct CommentedLine {
  std::string_view content, comment;
};

/// A comment starts with #, %, ! or //, at the start of the line or after white space.
CommentedLine split_comment(std::string_view line);

} // namespace curlew::input
