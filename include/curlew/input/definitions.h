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
  std::shared_ptr<const Definitions> outer; ///< the file's, if these are a subsection's own
  mutable std::size_t n_uses = 0; ///< counts the names that use_definition() has found from here
};

/// What a name in a formula at this location stands for, or null. It then counts as used.
const Definitions::Entry *use_definition(std::string_view name, const Location &location);

/// All that use_definition() would find.
std::vector<std::string> defined_names(const Location &location);

/// The names in a formula, be they of variables, functions or constants.
std::vector<std::string_view> names_in(std::string_view formula);

/// A number, or a formula of numbers and constants. Empty for other text, except that a faulty
/// formula with a defined name in it throws InputError.
std::optional<double> evaluate_number(std::string_view text, const Location &location);

/// The same for a list, as to_numbers() reads it. Formulas need commas or semicolons between them.
std::optional<std::vector<double>> evaluate_numbers(std::string_view text,
                                                    const Location &location);

/// The trimmed pieces between the commas and semicolons that are not within brackets.
std::vector<std::string> list_items(std::string_view text);

/// Cuts a word with spaces around it, in any letter case, and all that follows it from the text.
/// Returns what followed.
std::optional<std::string> cut_at_word(std::string &text, std::string_view word);

} // namespace curlew::input
