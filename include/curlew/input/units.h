#pragma once

#include <numbers>
#include <optional>
#include <string>
#include <string_view>

// The one table of the quantities and units that a data file may name.

namespace curlew::input {

inline constexpr double mu0 = 4e-7 * std::numbers::pi; ///< the permeability of vacuum, in H/m

enum class Quantity {
  number, ///< a pure factor, which suits every drive
  time,
  current,
  voltage,
  flux_density,
  field_strength,
  magnetisation, ///< or polarisation; it has the units of H or of B, and so only its name tells
  current_density,
  flux_density_rate
};

struct Unit {
  std::string name; ///< as it was written
  Quantity quantity = Quantity::number;
  double si_factor = 1; ///< the size of the unit in SI units
};

/// The unit that one word spells, such as "kA/m" or "milliseconds". Letter case is free, except
/// that M is mega wherever mega is in use, and that t and H are never tesla and hours.
std::optional<Unit> find_unit(std::string_view word);

/// Whether the case of the word's first letter decides between milli and mega, as it does in MA.
bool depends_on_case(std::string_view word);

/// The quantity that one word names, such as "time", "I1" or "Bz".
std::optional<Quantity> find_quantity(std::string_view word);

Unit si_unit(Quantity quantity);

/// For messages: the quantity's name, and a heading for it such as "I (kA)".
std::string_view name_of(Quantity quantity);
std::string_view example_heading(Quantity quantity);

} // namespace curlew::input
