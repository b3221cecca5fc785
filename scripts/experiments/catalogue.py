"""Every experiment of the paper's section on numerical results, with the figures of its tables."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from .problems import (Blocks, Parameters, Problem, bddc, box, contrast, painted, relaxed,
                       sinusoidal, sphere, superconductor, weak_blocks)

DEFAULT = "Curlew's default"
SUBDOMAINS = "subdomains"
CONTRAST = "log10 of the contrast"

Sweep = dict[int, Problem]  # by the value on the experiment's axis


@dataclass
class Experiment:
    """Each problem of each sweep is solved by each method, and by the default solver."""

    name: str
    title: str
    axis: str
    sweeps: dict[str, Sweep]
    methods: dict[str, Parameters]
    # The paper's values along the axis, by quantity, sweep and method.
    published: dict[tuple[str, str, str], Sequence[float]] = field(default_factory=dict)

    def all_methods(self) -> dict[str, Parameters]:
        return self.methods | {DEFAULT: {}}


@dataclass(frozen=True)
class Sizes:
    """Cells along a subdomain's side (H/h) in the experiments that the paper shows as plots."""

    weak: Sequence[int]
    homogeneous_orders: int
    orders: int
    contrast: int
    sinusoidal: int
    superconductor: int
    exponents: range  # i in the contrast 10^(2i)


PAPER = Sizes((10, 20, 30), 10, 4, 8, 20, 10, range(-5, 6))
QUICK = Sizes((4, 6), 2, 2, 4, 4, 4, range(-4, 5, 4))


def weak(problem_on: Callable[[Blocks], Problem], last_k: int = 7) -> Sweep:
    return {48 * k**3: problem_on(weak_blocks(k)) for k in range(1, last_k + 1)}


def weak_scaling(layout: str, sizes: Sizes) -> Iterator[Experiment]:
    homogeneous = layout == "homogeneous"

    def sweep(width: int, order: int) -> Sweep:
        return weak(lambda blocks: box(blocks, width, order) if homogeneous
                    else painted(box(blocks, width, order), layout))

    methods = {"BDDC": bddc(perturbed=False)} if homogeneous else {"perturbed PB-BDDC": bddc()}
    yield Experiment(f"{layout}_weak", f"Weak scaling, {layout}", SUBDOMAINS,
                     {f"H/h = {width}": sweep(width, 1) for width in sizes.weak}, methods)
    width = sizes.homogeneous_orders if homogeneous else sizes.orders
    yield Experiment(f"{layout}_orders", f"Weak scaling by order, {layout}, H/h = {width}",
                     SUBDOMAINS, {f"order {p}": sweep(width, p) for p in (1, 2, 3, 4)}, methods)


def contrasts(sizes: Sizes) -> Iterator[Experiment]:
    scalings = {scaling + (", perturbed" if perturbed else ""): bddc("physics", scaling, perturbed)
                for scaling in ("cardinality", "alpha", "beta", "omega")
                for perturbed in (False, True)}
    cube = box((3, 3, 3), sizes.contrast)
    yield Experiment(
        "checkerboard_contrast", "Scalings on a checkerboard of 27 subdomains", CONTRAST,
        {f"H/h = {sizes.contrast}": {2 * i: painted(cube, "checkerboard", (1, 1), contrast(i))
                                     for i in sizes.exponents}}, scalings)
    yield Experiment(
        "sphere_contrast", "Scalings on a sphere with random materials", CONTRAST,
        {"20 METIS parts": {2 * i: painted(sphere(), "random", contrast(i), (1, 1))
                            for i in sizes.exponents}}, scalings)


def checkerboard_table() -> Experiment:
    published = {
        (4, "standard"): (14, 24, 35, 38, 40, 40, 41),
        (8, "standard"): (26, 37, 61, 65, 70, 69, 70),
        (12, "standard"): (31, 52, 72, 78, 82, 82, 84),
        (4, "perturbed"): (8, 9, 10, 10, 11, 12, 12),
        (8, "perturbed"): (12, 14, 16, 16, 17, 17, 17),
        (12, "perturbed"): (15, 22, 21, 21, 21, 21, 21)}
    return Experiment(
        "checkerboard_table", "The perturbation on a checkerboard, with omega scaling", SUBDOMAINS,
        {f"H/h = {width}": {n**3: painted(box((n, n, n), width), "checkerboard")
                            for n in range(2, 9)} for width in (4, 8, 12)},
        {"standard": bddc("physics", "omega", False), "perturbed": bddc("physics", "omega")},
        {("iterations", f"H/h = {width}", method): row
         for (width, method), row in published.items()})


def channels_table() -> Experiment:
    published = {
        (4, "geometric"): (36, 29, 13, 31, 74), (8, "geometric"): (67, 36, 16, 38, 104),
        (4, "physics-based"): (14, 14, 11, 13, 14), (8, "physics-based"): (18, 19, 16, 17, 20)}
    return Experiment(
        "channels_table", "Geometric and physics-based objects on channels", CONTRAST,
        {f"H/h = {width}": {2 * i: painted(box((3, 3, 3), width), "channels", contrast(i), (1, 1))
                            for i in range(-2, 3)} for width in (4, 8)},
        {"geometric": bddc("geometric", "cardinality"), "physics-based": bddc()},
        {("iterations", f"H/h = {width}", method): row
         for (width, method), row in published.items()})


def smooth_coefficients(width: int) -> Experiment:
    def sweep(varying: str) -> Sweep:
        return weak(lambda blocks: sinusoidal(blocks, width, varying), last_k=4)

    return Experiment(
        "sinusoidal", f"Relaxed objects on coefficients that span six decades, H/h = {width}",
        SUBDOMAINS,
        {f"varying: {varying}": sweep(varying) for varying in ("alpha", "beta", "both")},
        {"threshold 1e6": relaxed(1e6), "threshold 1e3": relaxed(1e3),
         "threshold 100": relaxed(100)})


def superconductors(sizes: Sizes) -> Iterator[Experiment]:
    def sweep(width: int, steps: int, last_k: int) -> Sweep:
        return weak(lambda blocks: superconductor(blocks, width, steps), last_k)

    # Beta does not jump here, so there is nothing for the perturbation to cure.
    method, solver = "threshold 100", relaxed(100) | {"Solver/Perturbation": "false"}
    yield Experiment(
        "superconductor_first_step", "A superconductor's first time step; means of its solves",
        SUBDOMAINS, {f"H/h = {width}": sweep(width, 1, 7) for width in sizes.weak},
        {method: solver})
    yield Experiment(
        "superconductor_table", "A superconductor's first 5 ms; means of all solves", SUBDOMAINS,
        {f"H/h = {sizes.superconductor}": sweep(sizes.superconductor, 50, 3)},
        {method: solver},
        {("iterations", "H/h = 10", method): (16.8, 18.9, 21.7),
         ("coarse unknowns", "H/h = 10", method): (196.7, 2424.5, 7728.7)})


def catalogue(sizes: Sizes) -> list[Experiment]:
    return [checkerboard_table(), channels_table(), *contrasts(sizes),
            *weak_scaling("homogeneous", sizes), *weak_scaling("checkerboard", sizes),
            *weak_scaling("channels", sizes), smooth_coefficients(sizes.sinusoidal),
            *superconductors(sizes)]
