#pragma once

#include <curlew/input/location.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace curlew::input {

class TableFunction;

/// The constants and tables that a parameter file gives its formulas. Each Location points to those
/// that hold where it stands.
struct Definitions {
  struct Entry {
    Location location; ///< without definitions
    double constant = 0;
    std::shared_ptr<const TableFunction> table = {};
    mutable bool is_used = false;
  };

  std::map<std::string, Entry, std::less<>> entries;
  std::shared_ptr<const Definitions> outer; ///< those of the file, if these belong to a subsection
  mutable std::size_t n_uses = 0; ///< counts the names that use_definition() has found from here
};

/// Finds what a name stands for in a formula at this location, and marks it as used. Returns null
/// if it is not defined.
const Definitions::Entry *use_definition(std::string_view name, const Location &location);

/// All names that are defined at this location.
std::vector<std::string> defined_names(const Location &location);

/// The names in a formula, be they of variables, functions or constants.
std::vector<std::string_view> names_in(std::string_view formula);

/// Evaluates a number, or a formula of numbers and constants. The result is empty for any other
/// text, except that a faulty formula with a defined name in it throws InputError.
std::optional<double> evaluate_number(std::string_view text, const Location &location);

/// The same for a list, as to_numbers() reads it. Formulas need commas or semicolons between them.
std::optional<std::vector<double>> evaluate_numbers(std::string_view text,
                                                    const Location &location);

/// The trimmed pieces between the commas and semicolons that are not within brackets.
std::vector<std::string> list_items(std::string_view text);

/// Looks for the word with spaces around it, in any letter case. If it is there, removes it and all
/// that follows from the text, and returns what followed it.
std::optional<std::string> cut_at_word(std::string &text, std::string_view word);

} // namespace curlew::input
