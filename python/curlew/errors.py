"""What the package raises. The messages are those of Curlew and of Gmsh."""


class Error(Exception):
    """A run has failed. Unless it is one of the subclasses, the input is not the cause."""


class InputError(Error):
    """The input is wrong, as with exit status 2."""


class ConvergenceError(Error):
    """A solver has not converged, as with exit status 3."""


class RunWarning(UserWarning):
    """A warning in the log of a run."""
