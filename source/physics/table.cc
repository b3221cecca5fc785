#include "curl_curl/problem.h"
#include "problems/device_problem.h"

#include <curlew/physics/table.h>

namespace curlew::physics {

std::span<const driver::Kind> kinds()
{
  static const std::vector<driver::Kind> table{
      curl_curl::kind(),
      problems::magnetostatic(),
      problems::transient(),
      problems::harmonic(),
  };
  return table;
}

} // namespace curlew::physics
