#include "target.h"

#include <curlew/input/time_bounds.h>

#include <cstdlib>

void curlew::fuzz_target(std::string_view input)
{
  std::vector<input::Variable> variables = input::flux_density_variables;
  variables.push_back(input::Variable::t);
  const input::Expression expression(input, variables);
  expression({0.5, -1, 2}, 3, {4, 5, -6});
  if (expression.depends_on_field())
    return;
  const input::TimeBounds bounds(expression);
  for (const input::Interval time : {input::Interval{3, 3}, {0, 1e-3}, {-1, 600}})
    if (const auto [value, rate] = bounds({0.5, -1, 2}, time);
        value.width() < 0 || rate.width() < 0)
      std::abort();
}
