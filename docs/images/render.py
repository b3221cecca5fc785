#!/usr/bin/python3
"""Renders frames of a run on one octant, side by side: the superconductor, mirrored, cut open and
coloured by |J| / Jc, among the lines of B. Needs python3-vtk9, and xvfb-run without a screen.

curlew.png shows steps 1, 2 and 5 of prm/cube_octant.prm with Mesh/Refinements = 2 and
Time/Step = 8e-4."""

import argparse
import itertools
import math
from pathlib import Path
from typing import Any

import vtk
from matplotlib import colormaps

WIDTH, HEIGHT, BAR_WIDTH = 300, 330, 80  # in pixels; WIDTH is that of one frame
OVERSAMPLING = 2
INK = (0.15, 0.17, 0.2)


def result(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def read(file: Path) -> Any:
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def superconductor(grid: Any) -> Any:
    """The surface of material 0, with one value per cell."""
    select = vtk.vtkThreshold()
    select.SetInputArrayToProcess(0, 0, 0, vtk.vtkDataObject.FIELD_ASSOCIATION_POINTS, "material")
    select.SetUpperThreshold(0.5)
    cells = result(vtk.vtkPointDataToCellData(), result(select, grid))
    return result(vtk.vtkDataSetSurfaceFilter(), cells)


def flux_lines(grid: Any, radius: float, height: float) -> Any:
    """Tubes along B next to the plane y = 0."""
    seeds = vtk.vtkLineSource()
    seeds.SetPoint1(0.1 * radius, 0.004 * radius, height)
    seeds.SetPoint2(1.3 * radius, 0.004 * radius, height)
    seeds.SetResolution(6)
    tracer = vtk.vtkStreamTracer()
    tracer.SetSourceConnection(seeds.GetOutputPort())
    tracer.SetInputArrayToProcess(0, 0, 0, vtk.vtkDataObject.FIELD_ASSOCIATION_POINTS, "B")
    tracer.SetInterpolatorTypeToCellLocator()
    tracer.SetIntegrationDirectionToBackward()
    tracer.SetInitialIntegrationStep(0.02)
    tracer.SetMaximumPropagation(3 * height)
    tubes = vtk.vtkTubeFilter()
    tubes.SetRadius(0.012 * radius)
    tubes.SetNumberOfSides(12)
    surface = result(tubes, result(tracer, grid))
    surface.GetPointData().SetNormals(None)  # a mirror would turn them inwards
    return surface


def colour_table(largest: float) -> Any:
    table = vtk.vtkLookupTable()
    table.SetNumberOfTableValues(256)
    for k in range(256):
        table.SetTableValue(k, *colormaps["inferno"](0.12 + 0.76 * k / 255))
    table.SetRange(0, 0.3 * math.ceil(largest / 0.3))
    return table


def colour_bar(table: Any) -> Any:
    bar = vtk.vtkScalarBarActor()
    bar.SetLookupTable(table)
    bar.SetTitle("J / Jc")
    bar.SetNumberOfLabels(4)
    bar.SetLabelFormat(" %.1f")
    bar.SetPosition(0.15, 0.22)
    bar.SetPosition2(0.6, 0.55)
    bar.SetVerticalTitleSeparation(14 * OVERSAMPLING)
    bar.UnconstrainedFontSizeOn()
    for text in bar.GetTitleTextProperty(), bar.GetLabelTextProperty():
        text.SetColor(*INK)
        text.SetFontSize(14 * OVERSAMPLING)
        text.BoldOff()
        text.ItalicOff()
        text.ShadowOff()
    renderer = vtk.vtkRenderer()
    renderer.AddActor2D(bar)
    return renderer


def actor(surface: Any, signs: tuple[int, int, int], table: Any = None) -> Any:
    """A mirror image, coloured by the table or plain blue."""
    mapper = vtk.vtkPolyDataMapper()
    mapper.SetInputData(surface)
    mapper.SetScalarVisibility(table is not None)
    mapper.SetScalarModeToUseCellFieldData()
    mapper.SelectColorArray("J_over_Jc")
    mapper.SetLookupTable(table)
    mapper.UseLookupTableScalarRangeOn()
    image = vtk.vtkActor()
    image.SetMapper(mapper)
    image.SetScale(*signs)
    image.GetProperty().SetColor(0.15, 0.55, 0.85)
    image.GetProperty().SetAmbient(0.3)
    image.GetProperty().SetDiffuse(0.8)
    return image


def scene(grid: Any, table: Any) -> Any:
    body = superconductor(grid)
    radius, top = body.GetBounds()[1], body.GetBounds()[5]
    renderer = vtk.vtkRenderer()
    lines = flux_lines(grid, radius, top + 0.55 * radius)
    for x, z in itertools.product((1, -1), repeat=2):
        renderer.AddActor(actor(body, (x, -1, z), table))
        renderer.AddActor(actor(lines, (x, 1, z)))
    vtk.vtkLightKit().AddLightsToRenderer(renderer)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(5.5 * radius, 12 * radius, 4.5 * radius)
    camera.SetViewUp(0, 0, 1)
    camera.SetViewAngle(12.5 + 3 * top / radius)
    renderer.ResetCameraClippingRange()
    return renderer


def save(scenes: list[Any], bar: Any, file: Path) -> None:
    window = vtk.vtkRenderWindow()
    window.SetOffScreenRendering(True)
    width = WIDTH * len(scenes) + BAR_WIDTH
    window.SetSize(OVERSAMPLING * width, OVERSAMPLING * HEIGHT)
    for k, renderer in enumerate([*scenes, bar]):
        renderer.SetBackground(1, 1, 1)
        renderer.SetViewport(k * WIDTH / width, 0, min((k + 1) * WIDTH / width, 1), 1)
        window.AddRenderer(renderer)
    window.Render()
    shot = vtk.vtkWindowToImageFilter()
    shot.SetInput(window)
    shot.Update()
    shrink = vtk.vtkImageShrink3D()
    shrink.SetShrinkFactors(OVERSAMPLING, OVERSAMPLING, 1)
    writer = vtk.vtkPNGWriter()
    writer.SetFileName(str(file))
    writer.SetInputData(result(shrink, shot.GetOutput()))
    writer.Write()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("picture", type=Path, help="the .png file to write")
    parser.add_argument("frames", type=Path, nargs="+", help=".vtu files from a run's fields/")
    arguments = parser.parse_args()
    grids = [read(frame) for frame in arguments.frames]
    table = colour_table(max(superconductor(grid).GetCellData().GetArray("J_over_Jc").GetRange()[1]
                             for grid in grids))
    save([scene(grid, table) for grid in grids], colour_bar(table), arguments.picture)


if __name__ == "__main__":
    main()
