#include <curlew/solvers/time_state.h>

#include <fmt/format.h>

#include <type_traits>
#include <utility>

namespace curlew::solvers {
namespace {

template <typename State, typename Visit>
void for_each_number(State &state, const Visit &visit)
{
  visit("time", state.time);
  visit("last_step", state.last_step);
  visit("next_step", state.next_step);
  visit("rate_span", state.rate_span);
  visit("peak_induced", state.trend.peak_induced);
  visit("drive_level", state.trend.drive_level);
  visit("steps", state.steps);
  visit("rejected_steps", state.rejected_steps);
  visit("newton_iterations", state.effort.iterations);
  visit("linear_iterations", state.effort.linear_iterations);
  visit("coarse_unknowns", state.effort.coarse_unknowns);
  visit("factored_subdomains", state.effort.factored_subdomains);
  visit("time_order", state.scheme.order);
  visit("integrates_drives", state.scheme.integrates_drives);
  visit("earlier_time", state.earlier_time);
  visit("step_before_last", state.step_before_last);
  visit("last_order", state.last_order);
  visit("smooth_steps", state.smooth_steps);
  for (std::size_t k = 0; k < state.lumped.size(); ++k) {
    visit(fmt::format("lumped_{}", k), state.lumped[k]);
    visit(fmt::format("earlier_lumped_{}", k), state.earlier_lumped[k]);
  }
  for (std::size_t c = 0; c < state.trend.currents.size(); ++c) {
    auto &current = state.trend.currents[c];
    visit(fmt::format("current_{}", c), current.value);
    visit(fmt::format("current_{}_rate", c), current.rate);
    visit(fmt::format("current_{}_curvature", c), current.curvature);
    visit(fmt::format("current_{}_peak", c), current.peak);
  }
}

template <typename State, typename Visit>
void for_each_optional_field(State &state, const Visit &visit)
{
  visit("earlier", state.earlier);
  visit("curvature", state.trend.curvature);
  visit("induced_at_start", state.induced_at_start);
}

constexpr std::string_view companion_prefix = "companion_";

template <typename T>
void add_companion_entries(std::map<std::string, T> &all, const std::map<std::string, T> &own)
{
  for (const auto &[name, value] : own)
    all[std::string(companion_prefix).append(name)] = value;
}

template <typename T>
std::map<std::string, T> take_companion_entries(std::map<std::string, T> &all)
{
  std::map<std::string, T> own;
  for (auto &[name, value] : all)
    if (name.starts_with(companion_prefix))
      own[name.substr(companion_prefix.size())] = std::move(value);
  return own;
}

} // namespace

NamedState to_named(const TimeState &state)
{
  NamedState named;
  named.fields["solution"] = state.solution;
  named.fields["rate"] = state.trend.rate;
  for_each_optional_field(state, [&](const char *name, const std::optional<fem::Field> &field) {
    if (field)
      named.fields[name] = *field;
  });
  for_each_number(state, [&](const std::string &name, auto value) {
    named.numbers[name] = static_cast<double>(value);
  });
  if (state.is_potential)
    named.numbers["is_potential"] = 1;
  add_companion_entries(named.fields, state.companion.fields);
  add_companion_entries(named.numbers, state.companion.numbers);
  return named;
}

std::optional<TimeState> from_named(NamedState named)
{
  bool is_whole = named.fields.contains("solution") && named.fields.contains("rate");
  TimeState state{std::move(named.fields["solution"]), {std::move(named.fields["rate"])}};
  for_each_optional_field(state, [&](const char *name, std::optional<fem::Field> &field) {
    if (auto stored = named.fields.extract(name))
      field = std::move(stored.mapped());
  });
  while (named.numbers.contains(fmt::format("current_{}", state.trend.currents.size())))
    state.trend.currents.emplace_back();
  while (named.numbers.contains(fmt::format("lumped_{}", state.lumped.size())))
    state.lumped.emplace_back();
  state.earlier_lumped = state.lumped;
  for_each_number(state, [&](const std::string &name, auto &value) {
    is_whole = is_whole && named.numbers.contains(name);
    value = static_cast<std::remove_reference_t<decltype(value)>>(named.numbers[name]);
  });
  state.companion = {take_companion_entries(named.fields), take_companion_entries(named.numbers)};
  state.is_potential = named.numbers.contains("is_potential");
  is_whole = is_whole && (state.scheme.order == 1 || state.scheme.order == 2);
  return is_whole ? std::optional(std::move(state)) : std::nullopt;
}

} // namespace curlew::solvers
