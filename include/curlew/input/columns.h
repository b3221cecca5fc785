#pragma once

#include <curlew/input/table.h>
#include <curlew/input/units.h>

namespace curlew::input {

/// What the text above a column says of it.
struct Heading {
  int line = 0;                  ///< 0 if the column has no heading
  std::string text;              ///< as it was written
  std::string name;              ///< the text without its unit
  std::optional<Quantity> named; ///< the quantity that the name alone suggests
  std::optional<Unit> unit;

  /// Why the column's unit cannot be told; it completes "the heading ...". Empty if it can.
  std::string fault;

  /// The quantities of words that may scale the column, as in "I (10 kA)" and "probe G".
  std::vector<Quantity> possible_scales;

  /// The column's quantity. The unit goes before the name, since "H (mT)" is a common way to head a
  /// flux density.
  std::optional<Quantity> quantity() const { return unit ? unit->quantity : named; }

  /// Notes a fault if the heading already has another unit.
  void add_unit(const Unit &other);
};

/// The headings of a table, which every reader of a data file shares. Units come from the headings
/// alone. All other text is a remark, which never gives a unit but may get the file refused.
class Columns {
public:
  /// The table must outlive this.
  explicit Columns(const Table &table);

  const Heading &operator[](int column) const { return headings[column]; }

  /// The columns that hold a number in any row. The others hold remarks.
  const std::vector<int> &numeric() const { return with_numbers; }

  /// The unit in the column's heading, or else the SI unit of the expected quantity. Throws
  /// InputError if the heading is not understood, or if a remark may give the column another unit.
  /// Unless the heading names its quantity, a remark with a unit of one of the `rivals` counts too.
  Unit unit_of(int column, Quantity expected, const std::vector<Quantity> &rivals = {}) const;

private:
  /// A unit that stands in a remark.
  struct StrayUnit {
    int line = 0;
    Unit unit;
    bool is_among_rows = false; ///< if so, it may start a block of rows in other units
  };

  void read_captions();
  void scan_cells();
  void note_remark(int line, std::string_view text, bool is_among_rows = false);

  const Table &table;
  std::vector<Heading> headings;
  std::vector<int> with_numbers;
  std::vector<StrayUnit> stray_units;
};

} // namespace curlew::input
