"""The experiments of Badia, Martín and Olm, "Scalable solvers for complex electromagnetics
problems": what they are (catalogue), how they run (runner) and how they are shown (report)."""
