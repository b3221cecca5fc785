#include "bh_columns.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::materials {
namespace {

using input::Quantity;

/// In a B-H table, J is the polarisation.
bool is_intrinsic(const input::Heading &heading)
{
  return heading.named == Quantity::magnetisation || heading.named == Quantity::current_density;
}

std::optional<int> headed_column(const input::Table &table, const input::Columns &columns,
                                 Quantity quantity)
{
  std::optional<int> found;
  for (const int place : columns.numeric()) {
    const input::Heading &heading = columns[place];
    const bool is_named_field =
        heading.named == Quantity::flux_density || heading.named == Quantity::field_strength;
    if ((is_named_field ? heading.named : heading.quantity()) != quantity || is_intrinsic(heading))
      continue;
    if (found)
      table.refuse(heading.line,
                   fmt::format("the heading {} makes the table ambiguous, as another one has the "
                               "same quantity. Keep one column of B and one of H.",
                               input::cite(heading.text)));
    found = place;
  }
  return found;
}

BHColumns::Column column_of(const input::Table &table, const input::Columns &columns, int place,
                            Quantity quantity)
{
  const input::Heading &heading = columns[place];
  if (is_intrinsic(heading))
    table.refuse(heading.line, "the table has J, M or mu0 H where B and H are needed. Convert it "
                               "by B = mu0 H + J = mu0 (H + M).");
  const input::Unit unit = columns.unit_of(place, quantity);
  if (unit.quantity != quantity)
    table.refuse(heading.line,
                 fmt::format("the heading {} has the unit of a {}, where a {} is needed. {}",
                             input::cite(heading.text), name_of(unit.quantity), name_of(quantity),
                             heading_advice));
  return {place, unit, heading.unit.has_value()};
}

} // namespace

std::vector<BHColumns> possible_columns(const input::Table &table)
{
  const input::Columns columns(table);
  const auto with = [&](int B, int H) {
    return BHColumns{column_of(table, columns, B, Quantity::flux_density),
                     column_of(table, columns, H, Quantity::field_strength)};
  };
  const auto B = headed_column(table, columns, Quantity::flux_density);
  const auto H = headed_column(table, columns, Quantity::field_strength);
  if (B && H)
    return {with(*B, *H)};

  const std::vector<int> &numeric = columns.numeric();
  if (numeric.size() != 2)
    table.refuse(table.rows.front().line,
                 fmt::format("there are {} columns of numbers, and no headings say which are B and "
                             "H. {} Decimal commas need semicolons between them.",
                             numeric.size(), heading_advice));
  const int first = numeric[0], second = numeric[1];
  if (B || H)
    return {B == first || H == second ? with(first, second) : with(second, first)};
  return {with(first, second), with(second, first)};
}

} // namespace curlew::materials
