"""The package's exceptions and warnings."""


class SkewmonError(Exception):
    """The base of skewmon's exceptions."""


class SpecError(SkewmonError, ValueError):
    """The spec has errors, or lacks a skew, a property or a param that is asked of it."""


class LogError(SkewmonError, ValueError):
    """The logs cannot be read or do not make a trace, or a stream refused a row."""


class SkewmonWarning(UserWarning):
    """The base of skewmon's warnings."""


class SpecWarning(SkewmonWarning):
    """Something in the spec is legal but probably not meant, or a stream leaves a property out."""


class LogWarning(SkewmonWarning):
    """Something about the logs is odd, and may have changed a verdict."""
