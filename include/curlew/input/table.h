#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace curlew::input {

/// Columns of numbers from a text file, in any of the forms that people and spreadsheets save.
struct Table {
  struct Cell {
    std::string text;
    std::optional<double> number;
  };
  struct Row {
    int line = 0;
    std::vector<Cell> cells; ///< one for each column
  };
  /// A line above the numbers, which may be a comment.
  struct Caption {
    int line = 0;
    std::string text;
    bool is_comment = false;
    std::vector<std::string> headings; ///< one for each column, if the line splits into so many
  };
  /// A comment at the end of a line, or a line without numbers below the first row.
  struct Remark {
    int line = 0;
    std::string text;
  };

  std::string file;
  std::vector<Caption> captions;
  std::vector<Remark> remarks;
  std::vector<Row> rows; ///< at least one

  int n_columns() const { return static_cast<int>(rows.front().cells.size()); }

  /// Throws InputError if the cell holds no number.
  double number(const Row &row, int column) const;

  /// Throws an InputError that opens with the file and the line, unless that is 0.
  [[noreturn]] void refuse(int line, std::string_view fault) const;
};

/// Finds the separator and the decimal mark, and leaves out empty rows and columns. Throws
/// InputError for a file that can be read in two ways, or in none. Columns reads the headings.
Table parse_table(std::string_view bytes, const std::string &file);

} // namespace curlew::input
