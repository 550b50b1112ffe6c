"""The release. CMake and pip read it from here."""

__version__ = "1.1.0"
