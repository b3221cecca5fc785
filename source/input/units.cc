#include <curlew/input/text.h>
#include <curlew/input/units.h>

#include <algorithm>
#include <array>
#include <map>
#include <numbers>

namespace curlew::input {
namespace {

// All spellings are in lower case, with spaces between them.

struct QuantityEntry {
  Quantity quantity;
  std::string_view name, si_unit, example, spellings;
};

constexpr auto quantity_table = std::to_array<QuantityEntry>(
    {{Quantity::number, "factor", "1", "factor (%)", "value values factor amplitude signal"},
     {Quantity::time, "time", "s", "t (ms)", "t time times zeit temps tiempo tempo"},
     {Quantity::current, "current", "A", "I (kA)", "i current currents strom courant corriente"},
     {Quantity::voltage, "voltage", "V", "U (kV)", "u v voltage voltages spannung tension"},
     {Quantity::flux_density, "flux density", "T", "B (mT)",
      "b bx by bz flux fluxdensity induction"},
     {Quantity::field_strength, "field strength", "A/m", "H (kA/m)",
      "h hx hy hz strength fieldstrength intensity"},
     {Quantity::magnetisation, "magnetisation", "A/m", "M (kA/m)",
      "m bi polarisation polarization magnetisation magnetization mu0h \u03BC0h"},
     {Quantity::current_density, "current density", "A/m^2", "J (A/mm^2)",
      "j jx jy jz currentdensity"},
     {Quantity::flux_density_rate, "rate of flux density", "T/s", "dB/dt (T/s)", "db/dt"}});

struct UnitPrefix {
  char symbol;
  std::string_view spellings;
  double factor;
};

constexpr auto unit_prefixes =
    std::to_array<UnitPrefix>({{'M', "mega", 1e6},
                               {'k', "k kilo", 1e3},
                               {'m', "m milli", 1e-3},
                               {'u', "u \u00B5 \u03BC \u039C micro", 1e-6},
                               {'n', "n nano", 1e-9},
                               {'p', "p pico", 1e-12}});

struct BaseUnit {
  Quantity quantity;
  std::string_view spellings;
  std::string_view prefixes = {}; ///< the symbols of those that are in use with it
  double si_factor = 1;
};

constexpr auto base_units = std::to_array<BaseUnit>(
    {{Quantity::number, "a.u p.u pu"},
     {Quantity::number, "% percent", "", 1e-2},
     {Quantity::time, "s sec secs second seconds", "kmunp"},
     {Quantity::time, "min mins minute minutes", "", 60},
     {Quantity::time, "h hr hrs hour hours", "", 3600},
     {Quantity::time, "day days", "", 86400},
     {Quantity::current, "a amp amps ampere amperes", "Mkmunp"},
     {Quantity::voltage, "v volt volts", "Mkmunp"},
     {Quantity::flux_density, "t tesla teslas wb/m2", "kmunp"},
     {Quantity::flux_density, "g gs gauss", "Mkmu", 1e-4},
     {Quantity::field_strength,
      "a/m am apm at/m amp/m amps/m a/meter a/metre ampere/meter ampere/metre", "Mkmu"},
     {Quantity::field_strength, "a/cm acm", "Mkm", 1e2},
     {Quantity::field_strength, "a/mm", "Mkm", 1e3},
     {Quantity::field_strength, "oe oersted oersteds", "Mkmu", 250 / std::numbers::pi},
     {Quantity::current_density, "a/m2 am2", "Mkmu"},
     {Quantity::current_density, "a/cm2 acm2", "Mkmu", 1e4},
     {Quantity::current_density, "a/mm2 amm2", "Mkmu", 1e6},
     {Quantity::flux_density_rate, "t/s v/m2", "kmu"}});

struct UnitSpelling {
  Quantity quantity;
  double si_factor = 1;
  bool has_mega_twin = false; ///< its m stands for milli, and an M would stand for mega
};

std::map<std::string, UnitSpelling> all_unit_spellings()
{
  std::map<std::string, UnitSpelling> all;
  for (const BaseUnit &base : base_units)
    for (const std::string &word : split(base.spellings, ' ')) {
      all[word] = {base.quantity, base.si_factor};
      for (const UnitPrefix &prefix : unit_prefixes)
        if (base.prefixes.find(prefix.symbol) != npos)
          for (const std::string &start : split(prefix.spellings, ' '))
            all[start + word] = {base.quantity, prefix.factor * base.si_factor,
                                 start == "m" && base.prefixes.starts_with('M')};
    }
  return all;
}

const UnitSpelling *find_spelling(std::string_view word)
{
  static const std::map<std::string, UnitSpelling> all = all_unit_spellings();
  const auto found = all.find(replace_all(fold(word), "^", ""));
  return found == all.end() || word == "t" || word == "H" ? nullptr : &found->second;
}

const QuantityEntry &entry_of(Quantity quantity)
{
  return *std::ranges::find(quantity_table, quantity, &QuantityEntry::quantity);
}

} // namespace

std::optional<Unit> find_unit(std::string_view word)
{
  const UnitSpelling *spelling = find_spelling(word);
  if (spelling == nullptr)
    return std::nullopt;
  const bool is_mega = spelling->has_mega_twin && word.starts_with('M');
  return Unit{std::string(word), spelling->quantity, spelling->si_factor * (is_mega ? 1e9 : 1)};
}

bool depends_on_case(std::string_view word)
{
  const UnitSpelling *spelling = find_spelling(word);
  return spelling != nullptr && spelling->has_mega_twin;
}

std::optional<Quantity> find_quantity(std::string_view word)
{
  static const auto by_spelling = [] {
    std::map<std::string, Quantity> all;
    for (const QuantityEntry &entry : quantity_table)
      for (const std::string &spelling : split(entry.spellings, ' '))
        all[spelling] = entry.quantity;
    return all;
  }();
  std::string name = fold(word);
  if (name.size() == 2 && is_digit(name.back())) // one of several, as in I1
    name.pop_back();
  const auto found = by_spelling.find(name);
  return found == by_spelling.end() ? std::nullopt : std::optional(found->second);
}

Unit si_unit(Quantity quantity)
{
  return {std::string(entry_of(quantity).si_unit), quantity};
}

std::string_view name_of(Quantity quantity)
{
  return entry_of(quantity).name;
}

std::string_view example_heading(Quantity quantity)
{
  return entry_of(quantity).example;
}

} // namespace curlew::input
