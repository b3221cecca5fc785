#include "target.h"

#include <curlew/input/time_bounds.h>

#include <cstdlib>

void curlew::fuzz_target(std::string_view input)
{
  using input::Variable;
  const std::vector<Variable> variables{Variable::B, Variable::Bx, Variable::By, Variable::Bz,
                                        Variable::t};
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
