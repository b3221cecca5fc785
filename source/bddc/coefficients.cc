#include "coefficients.h"

namespace curlew::bddc {

Cell summarize(std::span<const Cell> cells)
{
  if (cells.empty())
    return {.aspect_ratio = HUGE_VAL, .alpha = {}, .beta = {}};
  Cell whole = cells.front();
  for (const Cell &cell : cells.subspan(1)) {
    whole.volume += cell.volume;
    whole.aspect_ratio = std::max(whole.aspect_ratio, cell.aspect_ratio);
    widen(whole.alpha, cell.alpha);
    widen(whole.beta, cell.beta);
  }
  return whole;
}

} // namespace curlew::bddc
