#pragma once

#include <curlew/results/fields.h>

#include <string_view>

/// VTK's XML format for unstructured grids. deal.II's writer rounds points to single precision,
/// which deforms a mesh that lies far from the origin.
namespace curlew::results {

/// What stands before and after the pieces in a VTU file.
inline constexpr std::string_view vtu_header =
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" "
    "compressor=\"vtkZLibDataCompressor\" byte_order=\"LittleEndian\">\n<UnstructuredGrid>\n";
inline constexpr std::string_view vtu_footer = "</UnstructuredGrid>\n</VTKFile>\n";

/// This rank's cells as compressed VTU pieces, with the points in double precision and the values
/// in single. The text comes in many stretches, because those fit into memory that the run has
/// freed.
std::vector<std::string> vtu_pieces(const FieldSource &source);

/// A PVTU file that joins VTU files, which are named relative to it.
std::string pvtu_record(std::span<const Quantity> fields, std::span<const std::string> parts);

} // namespace curlew::results
