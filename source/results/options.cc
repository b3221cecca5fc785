#include <curlew/input/definitions.h>
#include <curlew/input/limits.h>
#include <curlew/input/schema.h>
#include <curlew/input/text.h>
#include <curlew/results/options.h>

#include <fmt/format.h>

#include <set>

namespace curlew::results {
namespace {

using namespace input;

constexpr int default_line_samples = 101;
constexpr std::size_t longest_probe_name = 100;

[[noreturn]] void refuse_probe(const std::string &probe, const Location &location,
                               std::string_view reason)
{
  refuse(location, fmt::format("has {}: {} Write a point as \"centre: 0, 0, 0\" and a line as "
                               "\"axis: 0, 0, 0 to 0, 0, 1 samples 50\", with semicolons between "
                               "probes.",
                               cite(probe), reason));
}

/// Reads "[name:] x, y, z [to x, y, z [samples N]]".
Probe read_probe(const std::string &text, const std::string &default_name, const Location &location)
{
  const auto read_point = [&](const std::string &coordinates) -> Point {
    const auto numbers = evaluate_numbers(coordinates, location);
    if (!numbers || numbers->size() != 3)
      refuse_probe(text, location,
                   "a point needs three numbers." + decimal_comma_advice(coordinates));
    return {(*numbers)[0], (*numbers)[1], (*numbers)[2]};
  };
  const auto fits_file_name = [](char c) { return is_name_character(c) || c == '-'; };

  Probe probe;
  const std::size_t colon = text.find(':');
  probe.name = colon == npos ? default_name : unquote(text.substr(0, colon));
  if (probe.name.empty() || probe.name.size() > longest_probe_name ||
      !std::ranges::all_of(probe.name, fits_file_name))
    refuse_probe(text, location,
                 fmt::format("a name has up to {} letters, digits, _ and -.", longest_probe_name));

  std::string from = text.substr(colon == npos ? 0 : colon + 1);
  std::optional<std::string> to = cut_at_word(from, "to");
  probe.from = probe.to = read_point(from);
  if (to) {
    const auto count = cut_at_word(*to, "samples");
    const double samples =
        count ? evaluate_number(*count, location).value_or(0) : default_line_samples;
    if (samples < 2 || samples > limits::probe_samples || samples != static_cast<int>(samples))
      refuse_probe(text, location,
                   fmt::format("a line has from 2 to {} samples.", limits::probe_samples));
    probe.to = read_point(*to);
    probe.samples = static_cast<int>(samples);
  }
  return probe;
}

std::vector<Probe> read_probes(const std::string &value, const Location &location)
{
  std::vector<Probe> result;
  std::set<std::string> taken;
  int samples = 0;
  for (const std::string &text : split(unquote(value), ';')) {
    if (text.empty())
      continue;
    result.push_back(read_probe(text, fmt::format("probe{}", result.size() + 1), location));
    if (!taken.insert(fold(result.back().name)).second)
      refuse(location,
             fmt::format("has two probes named {}. Rename one.", cite(result.back().name)));
    samples += result.back().samples;
    if (samples > limits::probe_samples)
      refuse(location, fmt::format("has more samples than the limit of {}. Take fewer.",
                                   limits::probe_samples));
  }
  return result;
}

std::string write_probes(const std::vector<Probe> &list)
{
  const auto write_point = [](const Point &p) {
    return join({to_text(p[0]), to_text(p[1]), to_text(p[2])}, ", ");
  };
  std::vector<std::string> texts;
  for (const Probe &probe : list) {
    texts.push_back(probe.name + ": " + write_point(probe.from));
    if (probe.samples > 1)
      texts.back() += fmt::format(" to {} samples {}", write_point(probe.to), probe.samples);
  }
  return join(texts, "; ");
}

Binding probes(std::vector<Probe> &member)
{
  return {{.words = {""}, .text = "probes with semicolons between them"},
          [&member](const std::string &value, const Location &location) {
            member = read_probes(value, location);
          },
          [&member] { return write_probes(member); },
          "; "};
}

Condition if_written(const Options &options)
{
  return {options.fields.has_value(), "if fields are written"};
}

} // namespace

void declare(Schema &schema, Options &options)
{
  schema.add(
      {"Output"},
      {{"Fields",
        choice(options.fields,
               {{"vtu", FieldFormat::vtu}, {"hdf5", FieldFormat::hdf5}, {"none", std::nullopt}})
            .at(options.fields_location),
        "The format of the fields for ParaView."},
       {"Subdivisions", number(options.subdivisions, Range::whole_from(1, 16)),
        "Pieces along each edge of a written cell; auto follows the order.", if_written(options)},
       {"Probes", probes(options.probes).at(options.probes_location),
        "Points and lines at which the fields are written as CSV, such as \"centre: 0, 0, 0; "
        "axis: 0, 0, 0 to 0, 0, 1 samples 50\". Names are optional; a line has 101 samples unless "
        "told."}});
}

void declare_series(Schema &schema, Options &options)
{
  schema.add({"Output"},
             {{"Field interval", number(options.field_interval, Range::whole_from(1)),
               "Time steps between written fields. auto writes 20 frames, evenly spaced in time.",
               if_written(options)}});
}

} // namespace curlew::results
