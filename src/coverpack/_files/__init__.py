"""Everything that reads users' files."""

from coverpack._files.errors import FileError
from coverpack._files.loading import FORMATS, Loaded, load, read
from coverpack._files.options import ROLES

__all__ = ["FORMATS", "ROLES", "FileError", "Loaded", "load", "read"]
