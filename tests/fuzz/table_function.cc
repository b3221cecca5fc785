#include "target.h"

#include <curlew/input/table_function.h>

#include <cmath>
#include <stdexcept>

void curlew::fuzz_target(std::string_view input)
{
  const input::TableFunction function(input::parse_table(input, "fuzzed.csv"), {"f"});
  for (const double x : {-1e300, 0.0, 0.7, 25.0, 1e300})
    if (!std::isfinite(function(std::vector<double>(function.arguments().size(), x))))
      throw std::logic_error("a table that was accepted gives no number");
}
