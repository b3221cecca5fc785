#include <curlew/solvers/time_state.h>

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
  visit("peak_induced", state.peak_induced);
  visit("drive_level", state.drive_level);
  visit("steps", state.steps);
  visit("rejected_steps", state.rejected_steps);
  visit("newton_iterations", state.effort.iterations);
  visit("linear_iterations", state.effort.linear_iterations);
  visit("coarse_unknowns", state.effort.coarse_unknowns);
  visit("factored_subdomains", state.effort.factored_subdomains);
}

} // namespace

NamedState to_named(const TimeState &state)
{
  NamedState named;
  named.fields["solution"] = state.solution;
  named.fields["rate"] = state.rate;
  if (state.induced_at_start)
    named.fields["induced_at_start"] = *state.induced_at_start;
  for_each_number(state, [&](const char *name, auto value) {
    named.numbers[name] = static_cast<double>(value);
  });
  if (state.is_potential)
    named.numbers["is_potential"] = 1;
  return named;
}

std::optional<TimeState> from_named(NamedState named)
{
  bool is_whole = named.fields.contains("solution") && named.fields.contains("rate");
  TimeState state{std::move(named.fields["solution"]), std::move(named.fields["rate"])};
  if (auto start = named.fields.extract("induced_at_start"))
    state.induced_at_start = std::move(start.mapped());
  for_each_number(state, [&](const char *name, auto &value) {
    is_whole = is_whole && named.numbers.contains(name);
    value = static_cast<std::remove_reference_t<decltype(value)>>(named.numbers[name]);
  });
  state.is_potential = named.numbers.contains("is_potential");
  return is_whole ? std::optional(std::move(state)) : std::nullopt;
}

} // namespace curlew::solvers
