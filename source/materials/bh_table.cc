#include "bh_columns.h"

#include <curlew/materials/bh_table.h>
#include <curlew/materials/constants.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::materials {
namespace {

/// Iron saturates below 2.5 T. A table that names its unit may be extended far beyond that.
constexpr double largest_unnamed_B = 10, largest_named_B = 1e4;

/// Bounds on the relative permeability. The best alloys reach a million.
constexpr double least_permeability = 0.5, greatest_permeability = 1e9;

/// Few alloys, and few magnets near their remanence, have a higher relative permeability than this.
/// It is more likely that H is in kA/m or in oersted, and that the heading does not say so.
constexpr double doubtful_in_iron = 2e5, doubtful_in_magnet = 30;

/// A chord must be at least this wide in B, in tesla, and have a dB/dH within these multiples of
/// mu0.
constexpr double narrowest_chord = 1e-12, least_differential = 1e-4,
                 greatest_differential = 1e3 * greatest_permeability;

/// A magnet's table is continued to H = 0 if it ends this close to it, as a part of its range in H.
constexpr double bridged_gap = 0.05;

struct Entry {
  int line = 0;
  BHCurve::Point typed; ///< in SI units
  BHCurve::Point point; ///< on the curve, which a magnet measures from its remanence

  double permeability() const { return point.B / (mu0 * point.H); }
};

/// The rows as points of a curve, without its origin.
struct Branch {
  std::vector<Entry> entries;
  double remanence = 0;
};

/// The rows in SI units, without repeated ones. They are reversed if H mostly falls in the table.
std::vector<Entry> entries_of(const input::Table &table, const BHColumns &columns)
{
  std::vector<Entry> entries;
  for (const input::Table::Row &row : table.rows) {
    const BHCurve::Point point{columns.B.unit.si_factor * table.number(row, columns.B.place),
                               columns.H.unit.si_factor * table.number(row, columns.H.place)};
    if (entries.empty() || point.B != entries.back().point.B || point.H != entries.back().point.H)
      entries.push_back({row.line, point, point});
  }
  std::ptrdiff_t rises = 0;
  for (std::size_t k = 1; k < entries.size(); ++k)
    rises += entries[k].point.H >= entries[k - 1].point.H ? 1 : -1;
  if (rises < 0)
    std::ranges::reverse(entries);
  return entries;
}

/// B at H = 0, on the chord that crosses or nearly reaches it. It is zero for a table that stops
/// short of that.
double remanence_of(const std::vector<Entry> &entries)
{
  const auto above = std::ranges::find_if(entries.begin() + 1, entries.end() - 1,
                                          [](const Entry &entry) { return entry.point.H >= 0; });
  const BHCurve::Point a = above[-1].point, b = above->point;
  if (b.H <= a.H || b.H < bridged_gap * entries.front().point.H)
    return 0;
  return b.B - b.H * (b.B - a.B) / (b.H - a.H);
}

Branch branch_of(const input::Table &table, const BHColumns &columns)
{
  std::vector<Entry> entries = entries_of(table, columns);
  // Data sheets often list a demagnetising field by its magnitude, so that B falls as that rises.
  if (const auto first = entries.front().point, last = entries.back().point;
      first.H == 0 && last.H > 0 && last.B < first.B) {
    std::ranges::reverse(entries);
    for (Entry &entry : entries)
      entry.point.H = -entry.point.H;
  }
  const bool has_second_quadrant = std::ranges::any_of(
      entries, [](const Entry &entry) { return entry.point.H <= 0 && entry.point.B > 0; });
  const double remanence = has_second_quadrant && entries.size() > 1 && entries[0].point.H < 0
                               ? std::max(0.0, remanence_of(entries))
                               : 0;
  if (remanence > 0 && entries.back().point.H <= -bridged_gap * entries.front().point.H) {
    std::erase_if(entries, [](const Entry &entry) { return entry.point.H >= 0; });
    std::ranges::reverse(entries);
    for (Entry &entry : entries)
      entry.point = {remanence - entry.point.B, -entry.point.H};
    return {std::move(entries), remanence};
  }
  if (entries[0].point.B == 0 && entries[0].point.H == 0)
    entries.erase(entries.begin());
  return {std::move(entries)};
}

bool is_plausible(const Entry &entry, const BHColumns &columns)
{
  return std::abs(entry.typed.B) <=
             (columns.B.is_unit_given ? largest_named_B : largest_unnamed_B) &&
         entry.permeability() >= least_permeability &&
         entry.permeability() <= greatest_permeability;
}

/// Without headings, the order of the columns is the one for which the curve is a material's.
BHColumns find_columns(const input::Table &table)
{
  const std::vector<BHColumns> orders = possible_columns(table);
  if (orders.size() == 1 || branch_of(table, orders[0]).entries.empty())
    return orders[0];
  const auto n_plausible = [&](const BHColumns &columns) {
    return std::ranges::count_if(branch_of(table, columns).entries,
                                 [&](const Entry &entry) { return is_plausible(entry, columns); });
  };
  const auto first = n_plausible(orders[0]), second = n_plausible(orders[1]);
  if (first == second)
    table.refuse(table.rows.front().line,
                 fmt::format("the table is ambiguous: its numbers do not tell which column is B "
                             "and which H. {}",
                             heading_advice));
  return orders[first > second ? 0 : 1];
}

std::string describe_point(const Entry &entry)
{
  return fmt::format("B = {:g} T at H = {:g} A/m", entry.typed.B, entry.typed.H);
}

void check_entry(const input::Table &table, const BHColumns &columns, const Entry &entry,
                 const Entry &before)
{
  const auto [B, H] = entry.point;
  const std::string point = describe_point(entry);
  if (B <= 0 || H <= 0)
    table.refuse(entry.line,
                 point + " is not on a curve that rises from the origin, or to a remanence. For "
                         "iron, keep the first quadrant of the initial curve. For a magnet, give B "
                         "from negative H up to H = 0, and no further.");
  if (B <= before.point.B || H <= before.point.H)
    table.refuse(entry.line,
                 fmt::format("the curve is not monotone: {} follows {} in line {}. B must rise "
                             "with H; correct or remove one of the rows.",
                             point, describe_point(before), before.line));
  if (!is_plausible(entry, columns))
    table.refuse(entry.line, fmt::format("{} is no material's, with a relative permeability of "
                                         "{:.3g}. {}",
                                         point, entry.permeability(), heading_advice));
  // A chord of vanishing width would give Newton's matrix entries without bound.
  const double differential = (B - before.point.B) / (mu0 * (H - before.point.H));
  if (B - before.point.B < narrowest_chord || differential < least_differential ||
      differential > greatest_differential)
    table.refuse(entry.line, fmt::format("{} is a step from the point before it, with dB/dH = "
                                         "{:.3g} mu0. Remove one of the two.",
                                         point, differential));
}

void check_missing_unit(const input::Table &table, const Branch &branch)
{
  const bool is_magnet = branch.remanence > 0;
  const Entry peak = is_magnet ? branch.entries.front()
                               : std::ranges::max(branch.entries, {}, &Entry::permeability);
  if (peak.permeability() > (is_magnet ? doubtful_in_magnet : doubtful_in_iron))
    table.refuse(peak.line, fmt::format("H has no unit, and in A/m the relative permeability would "
                                        "be {:.3g}, which few {} reach. {}",
                                        peak.permeability(), is_magnet ? "magnets" : "alloys",
                                        heading_advice));
}

} // namespace

BHReading read_bh_curve(const input::Table &table)
{
  const BHColumns columns = find_columns(table);
  const Branch branch = branch_of(table, columns);
  const std::vector<Entry> &entries = branch.entries;
  if (entries.empty())
    table.refuse(table.rows.front().line, "the curve has no point but the origin. Add rows.");
  std::vector<BHCurve::Point> points(1);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    check_entry(table, columns, entries[k], k == 0 ? Entry{} : entries[k - 1]);
    points.push_back(entries[k].point);
  }
  if (!columns.H.is_unit_given)
    check_missing_unit(table, branch);
  return {BHCurve(std::move(points), branch.remanence),
          fmt::format("B in {} from column {}, H in {} from column {}", columns.B.unit.name,
                      columns.B.place + 1, columns.H.unit.name, columns.H.place + 1)};
}

} // namespace curlew::materials
