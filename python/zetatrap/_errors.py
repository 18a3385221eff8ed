"""The exceptions and the warning."""


class Error(Exception):
    """Any failure of zetatrap. The message names the cause and the mend."""


class InputError(Error, ValueError):
    """An argument of the wrong shape or value, or a request that has no meaning for this surface, kernel or rule."""


class GeometryError(InputError):
    """Points that are not a smooth, regular surface on a uniform grid."""


class FileError(InputError):
    """A file that is truncated, too large, or of another kind."""


class ToleranceError(Error, ArithmeticError):
    """The tolerance cannot be met. The message says which one can."""


class ConvergenceError(Error, ArithmeticError):
    """GMRES did not reach its residual."""


class OutOfMemoryError(Error, MemoryError):
    """Memory could not be had."""


class AccuracyWarning(UserWarning):
    """The result is doubtful. The message says why, and what the mend is."""
