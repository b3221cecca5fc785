#include "physics/coils/options.h"
#include "source_shapes.h"

#include <curlew/input/text.h>
#include <curlew/input/waveform.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::circuits {
namespace {

using Corner = input::Waveform::Sample;

/// A word such as SIN, with the numbers that follow it.
struct Shape {
  const Card &card;
  std::string name;
  std::vector<double> numbers;

  double at(std::size_t place, double absent = 0) const
  {
    return place < numbers.size() ? numbers[place] : absent;
  }

  void require(std::size_t least, std::size_t most, std::string_view form) const
  {
    if (numbers.size() < least || numbers.size() > most)
      refuse(card.location,
             fmt::format("has {} numbers after {}. Write {}.{}", numbers.size(), input::cite(name),
                         form, input::decimal_comma_advice(card.text)));
  }
};

Source source_of_formula(const Shape &shape, const std::string &formula,
                         std::vector<double> corners)
{
  std::ranges::sort(corners);
  return {.value = input::Expression(formula, {input::Variable::t}, shape.card.location),
          .corners = std::move(corners)};
}

Source source_of_corners(const Shape &shape, std::vector<Corner> corners)
{
  const input::Location &location = shape.card.location;
  corners.push_back({2 * std::abs(corners.back().time) + 1, corners.back().value});
  input::Table table{.file = location.file, .captions = {}, .remarks = {}, .rows = {}};
  Source source;
  for (const auto [time, value] : corners) {
    // Of the corners at one time, only the first and the last count.
    if (source.corners.size() >= 2 && source.corners.end()[-2] == time)
      table.rows.pop_back();
    else
      source.corners.push_back(time);
    table.rows.push_back({location.line, {{"0", time}, {"0", value}}});
  }
  source.corners.pop_back();
  source.value =
      input::Expression("1", {}, location)
          .times(std::make_shared<const input::Waveform>(table, input::Waveform::Drive()));
  return source;
}

/// Adds copies of the corners from `first` on, until there are so many cycles.
void repeat_corners(const Shape &shape, std::vector<Corner> &corners, std::size_t first,
                    double period, double cycles)
{
  const std::size_t count = corners.size() - first;
  if (cycles * static_cast<double>(count) > most_corners)
    refuse(shape.card.location,
           fmt::format("has more than {} corners before Time/End, and a step must land on each. "
                       "Lengthen its period, or shorten the run.",
                       most_corners));
  for (int cycle = 1; cycle < cycles; ++cycle)
    for (std::size_t k = first; k < first + count; ++k)
      corners.push_back(
          {std::max(corners[k].time + cycle * period, corners.back().time), corners[k].value});
}

Source sine_source(const Shape &shape)
{
  shape.require(3, 7, "SIN(offset amplitude frequency), perhaps with delay, damping and phase");
  const double frequency = shape.at(2), delay = shape.at(3);
  std::string age = delay == 0 ? "t" : fmt::format("max(t - ({}), 0)", delay);
  std::vector<double> corners{delay};
  if (const double cycles = shape.at(6); cycles > 0 && frequency > 0) {
    age = fmt::format("min({}, {})", age, cycles / frequency);
    corners.push_back(delay + cycles / frequency);
  }
  return source_of_formula(
      shape,
      fmt::format("({0}) + ({1}) * exp(({2}) * {3}) * sin(({4}) * {3} + ({5}))", shape.at(0),
                  shape.at(1), -shape.at(4), age, 2 * std::numbers::pi * frequency,
                  shape.at(5) * std::numbers::pi / 180),
      corners);
}

Source exponential_source(const Shape &shape)
{
  shape.require(6, 6, "EXP(first second delay time_constant delay time_constant)");
  if (!(shape.at(3) > 0 && shape.at(5) > 0))
    refuse(shape.card.location, "has a time constant that is not positive. Correct it.");
  return source_of_formula(
      shape,
      fmt::format("({}) + ({}) * (exp(-max(t - ({}), 0) / {}) - exp(-max(t - ({}), 0) / {}))",
                  shape.at(0), shape.at(1) - shape.at(0), shape.at(4), shape.at(5), shape.at(2),
                  shape.at(3)),
      {shape.at(2), shape.at(4)});
}

Source pulse_source(const Shape &shape, double end_time)
{
  shape.require(2, 8,
                "PULSE(first second delay rise fall width period), or leave out the last ones");
  const double low = shape.at(0), high = shape.at(1), delay = shape.at(2), rise = shape.at(3),
               fall = shape.at(4), width = shape.at(5), period = shape.at(6);
  if (std::min({rise, fall, width, period}) < 0)
    refuse(shape.card.location, "has a negative time in its PULSE. Correct it.");
  if (shape.numbers.size() > 5 && width == 0)
    refuse(shape.card.location,
           "has a PULSE of the width 0, which is endless to ngspice and a triangle to LTspice. "
           "Leave the width out, or give a short one such as 1p.");
  std::vector<Corner> corners{{delay, low}, {delay + rise, high}};
  if (width == 0)
    return source_of_corners(shape, corners);
  corners.insert(corners.end(), {{delay + rise + width, high}, {delay + rise + width + fall, low}});
  if (period == 0)
    return source_of_corners(shape, corners);

  // A pulse that is longer than its period is cut off there.
  if (rise + width + fall > period) {
    const double last = source_of_corners(shape, corners).value({}, delay + period);
    std::erase_if(corners, [&](const Corner &corner) { return corner.time > delay + period; });
    corners.insert(corners.end(), {{delay + period, last}, {delay + period, low}});
  }
  const double cycles = std::floor((end_time - delay) / period) + 1;
  repeat_corners(shape, corners, 0, period,
                 shape.at(7) > 0 ? std::min(cycles, shape.at(7)) : cycles);
  return source_of_corners(shape, corners);
}

Source piecewise_source(const Shape &shape, Assignments &assignments, double end_time)
{
  const std::size_t n = shape.numbers.size();
  shape.require(std::max<std::size_t>(2, n + n % 2), 2 * most_corners,
                "PWL(time value time value ...)");
  const double delay = assignments.take("td").value_or(0);
  std::vector<Corner> corners(n / 2);
  for (std::size_t k = 0; k < corners.size(); ++k)
    corners[k] = {delay + shape.at(2 * k), shape.at(2 * k + 1)};
  if (!std::ranges::is_sorted(corners, {}, &Corner::time))
    refuse(shape.card.location, "has times in its PWL that go back. Sort them.");
  if (const std::optional<double> from = assignments.take("r")) {
    const auto first = std::ranges::find(corners, delay + *from, &Corner::time);
    if (first == corners.end() || first->time == corners.back().time)
      refuse(shape.card.location,
             "repeats from a time r that must be one of its own but the last.");
    const double period = corners.back().time - first->time;
    repeat_corners(shape, corners, first - corners.begin(), period,
                   std::floor((end_time - first->time) / period) + 1);
  }
  return source_of_corners(shape, std::move(corners));
}

Source source_in_time(const Shape &shape, Assignments &assignments, double end_time)
{
  if (shape.name == "sin" || shape.name == "sine")
    return sine_source(shape);
  if (shape.name == "exp")
    return exponential_source(shape);
  if (shape.name == "pulse")
    return pulse_source(shape, end_time);
  if (shape.name != "pwl")
    refuse(shape.card.location,
           fmt::format("has {}, which is neither a number nor one of DC, AC, SIN, PULSE, PWL and "
                       "EXP. Use those.",
                       input::cite(shape.name)));
  return piecewise_source(shape, assignments, end_time);
}

} // namespace

Source read_source(const Card &card, Scope &scope, Assignments &assignments,
                   std::optional<double> end_time)
{
  std::optional<double> steady;
  std::optional<Source> in_time;
  Complex phasor = 0;
  for (std::size_t place = 3, end = card.first_assignment(3); place < end;) {
    const bool is_named = place > 3 || !scope.is_value(card, place);
    Shape shape{card, is_named ? card.folded(place++) : "dc", {}};
    while (place < end && scope.is_value(card, place))
      shape.numbers.push_back(scope.value(card, place++));
    if (shape.name == "dc") {
      shape.require(1, 1, "one value");
      steady = shape.at(0);
    } else if (shape.name == "ac") {
      shape.require(0, 2, "AC magnitude phase");
      phasor = coils::phasor_of(shape.at(0, 1), shape.at(1));
    } else if (in_time)
      refuse(card.location,
             fmt::format("has {} after its shape in time. Remove it.", input::cite(shape.name)));
    else
      in_time = source_in_time(shape, assignments, end_time.value_or(0));
  }
  if (const std::optional<double> given = assignments.take("DC"))
    steady = given;
  if (const std::optional<double> given = assignments.take("AC"))
    phasor = *given;

  if (in_time && end_time)
    return std::move(*in_time);
  const double value = steady.value_or(in_time ? in_time->value({}, 0) : 0);
  return {input::Expression(input::to_text(value), {}, card.location), phasor};
}

} // namespace curlew::physics::circuits
