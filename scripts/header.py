"""Reads include/zetatrap.h, from which the other languages' declarations are made."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Parameter:
    """A parameter; `optional` if the function's comment says that it may be NULL."""

    name: str
    base: str
    const: bool
    stars: int
    optional: bool


@dataclass
class Function:
    """A function, or the type of a callback."""

    name: str
    result: str
    parameters: list[Parameter]


@dataclass
class Header:
    """Everything that the header declares."""

    constants: dict[str, int]
    functions: list[Function]
    callbacks: list[Function]


def read_parameter(text: str, comment: str) -> Parameter:
    """One of the comma-separated parameters."""
    *qualifiers, base, name = text.replace("*", " ").split()
    optional = re.search(rf"\b{name}: [^.:]*or NULL", comment) is not None
    return Parameter(name, base, "const" in qualifiers, text.count("*"), optional)


def read_header() -> Header:
    """Parses the header, which cbindgen writes in a regular form."""
    text = (ROOT / "include/zetatrap.h").read_text()
    header = Header({name: int(value) for name, value in re.findall(r"^ +(ZT_\w+) = (\d+),", text, re.M)}, [], [])
    pattern = r"/\*\*((?:(?!\*/).)*)\*/\n(typedef )?(const char \*|int32_t |void )\(?\*?(zt_\w+)\)?\(([^)]*)\);"
    for comment, typedef, result, name, listed in re.findall(pattern, text, re.S):
        comment = comment.replace("\n *", "")
        parameters = [read_parameter(item, comment) for item in listed.split(",") if item != "void"]
        (header.callbacks if typedef else header.functions).append(Function(name, result.strip(), parameters))
    declared = set(re.findall(r"(zt_\w+)\(", re.sub(r"/\*.*?\*/", "", text, flags=re.S)))
    if declared != {function.name for function in header.functions}:
        raise ValueError("the header has a declaration of an unknown form")
    return header
