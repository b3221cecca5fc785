#include "target.h"

#include <curlew/input/expression.h>

void curlew::fuzz_target(std::string_view input)
{
  const input::Expression expression(input, {input::Variable::t, input::Variable::B});
  expression({0.5, -1, 2}, 3, 4);
}
