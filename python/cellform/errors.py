"""The exceptions of Cellform."""

from collections.abc import Mapping, Sequence
from typing import Any


class Error(Exception):
    """What all of Cellform's exceptions derive from. Its text starts with `file:line:` where those are known."""

    kind: str = "usage"
    """As in the program's JSON: `syntax`, `unknown`, `value`, `io`, `refused` and so on."""
    file: str | None = None
    line: int | None = None
    name: str | None = None
    """The offending key or name."""
    suggestion: str | None = None
    """For a misspelling, the nearest valid name."""


class ModelError(Error, ValueError):
    """A model, an edit or a solid is bad input."""


class FileError(Error, OSError):
    """A file cannot be read or written."""

    kind = "io"


class UsageError(Error, ValueError):
    """An argument makes no sense."""


class RefusalError(Error):
    """The input is sound, but the kernel could not certify a result."""

    kind = "refused"
    features: Sequence[str] = ()
    """The features at the place of the failure."""


class ExportWarning(UserWarning):
    """A file was written, and its reader should know something, such as that the model is invalid."""


def of_json(text: str, fields: Mapping[str, Any]) -> Error:
    """The exception for what the program would print under `error`."""
    classes: dict[str, type[Error]] = {"io": FileError, "usage": UsageError, "refused": RefusalError}
    error = classes.get(fields["kind"], ModelError)(text)
    vars(error).update(fields)
    return error
