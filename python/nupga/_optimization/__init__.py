"""Finds a code for a link by simulation, among candidates that the rules of _design make."""

from .optimizer import optimize

__all__ = ["optimize"]
