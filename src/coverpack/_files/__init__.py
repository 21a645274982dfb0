"""Everything that reads users' files."""

from coverpack._files.errors import FileError
from coverpack._files.loading import FORMATS, Loaded, load, read

__all__ = ["FORMATS", "FileError", "Loaded", "load", "read"]
