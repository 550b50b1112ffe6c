"""The release. CMake and pip read it from here."""

__version__ = "1.2.0"
