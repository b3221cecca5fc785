#pragma once

#include <curlew/input/expression.h>
#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

/// The formula for the levels is asked at a cell's centre, and this share of the way from each
/// vertex towards it. A cell that only touches the region of a level is thus not refined.
inline constexpr double vertex_inset = 1e-3;

/// About how many cells this rank's will become under a formula for the levels of local refinement.
/// It follows a random sample of the cells from step to step, so its cost hardly depends on the
/// answer. It leaves out the cells that conformity adds, and takes all cells as straight.
double forecast_cells(const Mesh &mesh, const input::Expression &levels);

} // namespace curlew::mesh
