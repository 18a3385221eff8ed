"""VMEC's input and wout files."""

from .files import Vmec, read_vmec

__all__ = ["Vmec", "read_vmec"]
