"""Writes what follows from the header or from an example: the Fortran module and include file, the tables of the
MATLAB package and of its Octave gateway, and the snippets in the docs. With --check it only tells whether they are
current."""

import re
import sys
from itertools import product

from header import ROOT, Function, Header, Parameter, read_header

NOTICE = "Written by scripts/generate.py from {}; do not edit."
KINDS = {"double": "real(c_double)", "int32_t": "integer(c_int32_t)", "int64_t": "integer(c_int64_t)"}
REAL = {"kind": "real", "type": "real(dp)", "width": "1", "kappa": "", "and_kappa": "", "declare_kappa": ""}
COMPLEX = {"kind": "complex", "type": "complex(cp)", "width": "2", "kappa": "kappa, ", "and_kappa": ", kappa"}
COMPLEX["declare_kappa"] = "class(*), intent(in) :: kappa"
RANKS = {1: "(:)", 2: "(:, :)", 3: "(:, :, :)"}
TYPES = [REAL, COMPLEX]
BITS = ["32", "64"]


def rank_pairs(results: list[int]) -> list[dict[str, str]]:
    """Each type, with an input of each rank and a result of each of these ranks."""
    pairs = product(TYPES, RANKS, results)
    return [t | {"name": f"{t['kind']}{a}{b}", "in": RANKS[a], "out": RANKS[b]} for t, a, b in pairs]


# What a block of the Fortran template is repeated for.
VARIANTS: dict[str, list[dict[str, str]]] = {
    "type": [t | {"name": t["kind"]} for t in TYPES],
    "rank": [t | {"name": f"{t['kind']}{r}", "in": RANKS[r]} for t, r in product(TYPES, RANKS)],
    "pair": rank_pairs([1, 2, 3]),
    "list": rank_pairs([1, 2]),
    "layout": [REAL | {"name": n, "scalars": RANKS[r], "vectors": RANKS[r + 1]} for n, r in [("flat", 1), ("grid", 2)]],
    "boundary": [
        t | {"name": f"{t['kind']}{r}", "scalars": RANKS[r], "vectors": RANKS[r + 1]} for t, r in product(TYPES, [1, 2])
    ],
    "harmonics": [
        t | {"name": t["kind"] + name, "in": rank, "extents": extents}
        for t, ranks in [(REAL, ["(:, :, :)", "(:, :, :, :)"]), (COMPLEX, ["(:)", "(:, :)"])]
        for name, rank, extents in [
            ("_radius", ranks[0], "[shape(coefficients, i8), 1_i8]"),
            ("_fields", ranks[1], "shape(coefficients, i8)"),
        ]
    ],
    "logical": [{"name": name} for name in ("c_bool", "l4", "l8")],
    "bits": [{"name": bits, "bits": bits} for bits in BITS],
    "index": [t | {"name": t["kind"] + bits, "bits": bits} for t, bits in product(TYPES, BITS)],
    "handle": [{"name": name} for name in ("options", "surface", "operator", "solver", "solution")],
    "address": [t | {"name": t["kind"]} for t in TYPES] + [{"name": b, "type": KINDS[f"int{b}_t"]} for b in BITS],
}


def fortran_interface(function: Function, bound: bool) -> str:
    """The interface body of a function, or of a callback's type."""

    def declare(p: Parameter) -> str:
        if p.stars == 2:
            return f"type(c_ptr), intent(inout) :: {p.name}"
        return f"{'type(c_ptr)' if p.stars else KINDS.get(p.base, 'type(c_funptr)')}, value :: {p.name}"

    kind = "subroutine" if function.result == "void" else "function"
    # Only a pure function may give the length of a string result.
    prefix = "pure " if function.result == "const char *" else ""
    lines = [f"{prefix}{kind} {function.name}({', '.join(p.name for p in function.parameters)}) bind(C)", "    import"]
    lines += ["    " + declare(p) for p in function.parameters]
    lines += [f"    {KINDS.get(function.result, 'type(c_ptr)')} :: {function.name}"] if kind == "function" else []
    body = "".join(f"        {line}\n" for line in [*lines, f"end {kind}"])
    return f"    public :: {function.name}\n    {'' if bound else 'abstract '}interface\n{body}    end interface\n"


def expand(block: str, variants: list[dict[str, str]]) -> str:
    """The copies of a block of the template. Only the first keeps the comments."""
    block = re.sub(r"\{field:(\w+)\}", r"view_{kind}('\1', \1, shape(\1, i8))", block)
    bare = re.sub(r"^ *! .*\n", "", block, flags=re.M)
    copies = [block.format_map(variants[0])] + [bare.format_map(variant) for variant in variants[1:]]
    return re.sub(r"\n +\n", "\n", "".join(copies))


def fold(line: str) -> str:
    """Continues a line that passes the standard's 132 columns."""
    if len(line) <= 132:
        return line
    cut = line.rindex(", ", 0, 128) + 1
    return line[:cut] + " &\n" + fold(" " * (len(line) - len(line.lstrip()) + 8) + line[cut + 1 :])


def fortran(header: Header) -> str:
    """The module. A procedure named a__b becomes a specific one of the generic zetatrap_a."""
    text = re.sub(r"^!!.*\n", "", (ROOT / "fortran/zetatrap.f90.in").read_text(), flags=re.M)
    procedure = r"^    (?=(?:pure )?(?:(?!end )[\w()]+ )?(?:function|subroutine) )"
    text = re.sub(procedure, "    recursive ", text, flags=re.M)
    blocks = r"!@each (\w+)\n(.*?)(?=!@each|!@end)"
    text = re.sub(blocks, lambda m: expand(m[2], VARIANTS[m[1]]), text, flags=re.S)
    specifics: dict[str, list[str]] = {}
    for generic, name in re.findall(r"(?:function|subroutine) (\w+)__(\w+)\(", text):
        specifics.setdefault(generic, []).append(f"{generic}__{name}")
    public = [f"    public :: {name}\n" for name in re.findall(r"function (zetatrap_\w+)\(", text)]
    for generic, names in specifics.items():
        listed = f"        module procedure {', '.join(names)}\n"
        public.append(
            f"    public :: zetatrap_{generic}\n    interface zetatrap_{generic}\n{listed}    end interface\n"
        )
    interfaces = [fortran_interface(f, False) for f in header.callbacks] + [
        fortran_interface(f, True) for f in header.functions
    ]
    parts = {
        "notice": "! " + NOTICE.format("zetatrap.f90.in and the header") + "\n",
        "constants": "".join(
            f"    integer(c_int32_t), parameter, public :: {n} = {v}\n" for n, v in header.constants.items()
        ),
        "interfaces": "".join(interfaces),
        "generics": "".join(public),
        "message": "character(len=*), intent(inout), optional :: message\n",
        "end": "",
    }
    return "\n".join(map(fold, re.sub(r"!@(\w+)\n", lambda m: parts[m[1]], text).split("\n")))


def fortran_include(header: Header) -> str:
    """The statuses and kernels for callers without the module, in lines that suit both source forms."""
    text = f"! zetatrap's constants for Fortran 77.\n! {NOTICE.format('the header')}\n"
    for name, value in header.constants.items():
        if name.startswith(("ZT_OK", "ZT_ERROR_", "ZT_KERNEL_")):
            text += f"      INTEGER {name}\n      PARAMETER ({name} = {value})\n"
    return text


def scripted(header: Header) -> list[Function]:
    """The functions that MATLAB can call: all but those with callbacks."""
    return [f for f in header.functions if not any(p.base.endswith("_callback") for p in f.parameters)]


def matlab_tables(header: Header) -> str:
    """The constants, and for each function its result and the role and type of each argument."""

    def describe(p: Parameter) -> str:
        if p.base not in KINDS:
            return f"'{'new' if p.stars == 2 else 'handle'}', '{p.base}', '{p.name}'"
        return f"'{'value' if not p.stars else 'in' if p.const else 'out'}', '{p.base.removesuffix('_t')}', '{p.name}'"

    text = "function [constants, signatures] = tables()\n%TABLES The header's constants and functions.\n"
    text += f"%   {NOTICE.format('the header')}\n"
    text += "".join(f"constants.{name} = {value};\n" for name, value in header.constants.items())
    for f in scripted(header):
        result = {"void": "none", "int32_t": "status"}.get(f.result, "text")
        rows = "; ...\n    ".join(describe(p) for p in f.parameters)
        text += f"signatures.{f.name} = {{'{result}', {{{rows}}}}};\n"
    return text + "end\n"


def gateway_calls(header: Header) -> str:
    """One line of the gateway's switch for each function."""

    def argument(k: int, p: Parameter) -> str:
        if p.base not in KINDS:
            return f"({p.base} **)data[{k}]" if p.stars == 2 else f"*({p.base} **)data[{k}]"
        return f"({p.base} *)data[{k}]" if p.stars else f"*({p.base} *)data[{k}]"

    text = f"/* {NOTICE.format('the header')} */\n"
    for f in scripted(header):
        macro = {"void": "NONE", "int32_t": "STATUS"}.get(f.result, "TEXT")
        text += (
            f"{macro}({f.name}, {len(f.parameters)}, ({', '.join(argument(*a) for a in enumerate(f.parameters))}))\n"
        )
    return text


def with_snippets(page: str) -> str:
    """Fills the code block after <!-- snippet: FILE --> with the file, or with its parts between [begin] and [end]."""

    def fill(match: re.Match[str]) -> str:
        text = (ROOT / match[2]).read_text()
        parts = re.findall(r"\[begin\][^\n]*\n(.*?)[^\n]*\[end\]", text, re.S)
        return match[1] + ("\n".join(parts) if parts else text) + "```"

    return re.sub(r"(<!-- snippet: (\S+) -->\n```\w*\n).*?```", fill, page, flags=re.S)


def main() -> None:
    """Writes or checks every generated file."""
    header = read_header()
    wanted = {
        ROOT / "fortran/zetatrap.f90": fortran(header),
        ROOT / "fortran/zetatrap.inc": fortran_include(header),
        ROOT / "matlab/+zetatrap/+internal/tables.m": matlab_tables(header),
        ROOT / "matlab/octave/calls.inc": gateway_calls(header),
    }
    wanted |= {page: with_snippets(page.read_text()) for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]}
    stale = [path for path, text in wanted.items() if not path.exists() or path.read_text() != text]
    if stale and "--check" in sys.argv:
        sys.exit(f"stale: {', '.join(str(path.relative_to(ROOT)) for path in stale)}; run scripts/generate.sh")
    for path in stale:
        path.write_text(wanted[path])


if __name__ == "__main__":
    main()
