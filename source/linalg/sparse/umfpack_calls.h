#pragma once

#include <curlew/parallel/errors.h>

#include <umfpack.h>

#include <array>
#include <string>

namespace curlew::linalg {

using Control = std::array<double, UMFPACK_CONTROL>;

inline Control umfpack_control()
{
  Control control{};
  umfpack_zl_defaults(control.data());
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
  control[UMFPACK_SYM_PIVOT_TOLERANCE] = 0; // stays on the diagonal, as eliminate() does
  control[UMFPACK_IRSTEP] = 0;              // or the solves would not be linear
  return control;
}

/// Throws for an error, and returns false for a singular matrix.
inline bool succeeds(SuiteSparse_long status)
{
  if (status == UMFPACK_ERROR_out_of_memory)
    throw std::bad_alloc();
  if (status < UMFPACK_OK)
    throw Error("UMFPACK failed with status " + std::to_string(status) + ".");
  return status != UMFPACK_WARNING_singular_matrix;
}

} // namespace curlew::linalg
