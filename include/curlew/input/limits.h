#pragma once

#include <cstddef>

/// Bounds, far above real use, that keep a wrong or hostile file from exhausting time or memory.
namespace curlew::input::limits {

/// The size of a table, or of a parameter file with all that it includes.
constexpr std::size_t file_mebibytes = 4;
constexpr std::size_t file_bytes = file_mebibytes << 20;
constexpr int include_depth = 16;
constexpr int included_files = 1000;
constexpr std::size_t subsection_depth = 8;
constexpr std::size_t name_length = 256;
constexpr std::size_t expression_length = 10'000;
constexpr std::size_t named_subsections = 10'000; ///< of one subsection, such as the materials
constexpr int probe_samples = 100'000;            ///< of all probes together
constexpr std::size_t table_lines = 100'000, table_columns = 32, table_line_length = 2000;
constexpr std::size_t table_points = 200'000, table_points_per_row = 10; ///< of a function's grid
constexpr std::size_t constants = 1000;
constexpr std::size_t defined_name_length = 64; ///< of a constant or a table
constexpr double box_cells = 1e12;
constexpr double time_steps = 1e9;

} // namespace curlew::input::limits
