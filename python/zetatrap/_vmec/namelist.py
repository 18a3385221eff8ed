"""The entries of the namelist group INDATA, in the order of the file.

f90nml reads the values. It is given only checked values under a plain name, because it passes over stray text,
allocates whatever an index or a repeat count asks for, and misplaces sections of arrays whose bounds it does not know.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .._errors import FileError

Value = bool | int | float | str | None

# More than a value and a comma for each of the 203 x 101 elements of VMEC's largest array.
MOST_WORDS = 50_000
# So much of a bad word is enough to find it in its line.
QUOTED_CHARACTERS = 40

START = re.compile(r"^(?:[^!\n]*/)?[^\S\n]*[&$]indata\b", re.IGNORECASE | re.MULTILINE)
TOKEN = re.compile(
    r"""(?P<blank>    \s+ | [!\#].* )
      | (?P<target>   (?P<name>[a-z][\w%]{0,62}) \s* (?: \( (?P<subscripts>[^()=]*) \) \s* )? = )
      | (?P<end>      [&$/]end\b | /(?![\w.]) | \$(?!\w) )
      | (?P<comma>    [,;] )
      | (?P<word>     (?: '[^']*' | "[^"]*" | [^\s,;!\#/&$'"]+ )+ )
      | (?P<stray>    \S+ )""",
    re.IGNORECASE | re.VERBOSE,
)
CONSTANT = re.compile(
    r"""(?: (?P<repeats>[1-9][0-9]{0,8}) \* )?
        (?: [+-]? (?: [0-9]{1,99} (?:\.[0-9]*)? | \.[0-9]+ ) (?: [ed][+-]?[0-9]+ | [+-][0-9]+ )?
          | \.? (?: t | f | true | false ) \.?
          | (?: '[^']*' )+ | (?: "[^"]*" )+ )?""",
    re.IGNORECASE | re.VERBOSE,
)


@dataclass
class Entry:
    """`name(subscripts) = words`, with the name in upper case. Each comma is a word."""

    line: int
    name: str
    subscripts: str | None
    words: list[str] = field(default_factory=list)
    count: int = 0

    def append(self, word: str) -> None:
        """`count` follows the number of words with their repeats written out, so that a flood of them ends early."""
        constant = CONSTANT.fullmatch(word)
        self.count += int(constant["repeats"] or 1) if constant else 1
        if self.count > MOST_WORDS:
            raise self.error("has more values than any array of VMEC holds")
        self.words.append(word)

    def error(self, cause: str) -> FileError:
        target = self.name if self.subscripts is None else f"{self.name}({self.subscripts[:QUOTED_CHARACTERS]})"
        return FileError(f"line {self.line}: {target} {cause}")


def has_group(text: str) -> bool:
    return START.search(text) is not None


def read_entries(text: str) -> list[Entry]:
    """The entries of the first INDATA group, which is the one that VMEC reads."""
    entries: list[Entry] = []
    for line, token in _tokens(text):
        if token.lastgroup == "end":
            return entries
        if token.lastgroup == "target":
            entries.append(Entry(line, token["name"].upper(), token["subscripts"]))
        elif token.lastgroup == "comma":
            if entries:
                entries[-1].append(",")
        elif token.lastgroup == "word" and entries and _may_follow(entries[-1], token[0]):
            entries[-1].append(token[0])
        else:
            raise _stray_text(line, token)
    raise FileError("the INDATA namelist has no closing slash, so the file seems truncated: copy it again")


def read_values(entry: Entry) -> list[Value]:
    """The values, with repeats written out. None is a null value, which leaves its element as it was."""
    import f90nml

    for word in entry.words:
        if word != "," and not CONSTANT.fullmatch(word):
            raise entry.error(f"= {word[:QUOTED_CHARACTERS]!r} is no number, logical or quoted string")
    # One entry at a time, as f90nml's time grows with the square of a group's length.
    parsed = f90nml.reads(f"&group entry = {_respelt(entry.words)} /")["group"]["entry"]
    values = list(parsed) if isinstance(parsed, list) else [parsed]
    while values and values[-1] is None:
        values.pop()
    return values


def _tokens(text: str) -> Iterator[tuple[int, re.Match[str]]]:
    """The line and the match of each token after the group's name, but for blanks and comments."""
    start = START.search(text)
    assert start is not None, "the caller asks has_group first"
    line = 1 + text.count("\n", 0, start.end())
    for token in TOKEN.finditer(text, start.end()):
        if token.lastgroup != "blank":
            yield line, token
        line += token[0].count("\n")


def _may_follow(entry: Entry, word: str) -> bool:
    """A first value may be a string without quotes. Later on, such a word is a name that has lost its equals sign."""
    return not entry.words or CONSTANT.fullmatch(word) is not None


def _stray_text(line: int, token: re.Match[str]) -> FileError:
    word = token[0][:QUOTED_CHARACTERS]
    if "\n" not in token.string[token.end() :] and "/" not in token.string[token.end() :]:
        mend = "The file ends there with no closing slash, so it seems truncated: copy it again"
    elif word[0] in "&$":
        mend = "Close INDATA with a slash before the next group"
    elif word[0] in "'\"":
        mend = "The quote is never closed: the file may be truncated"
    else:
        mend = "Write NAME = value, put strings in quotes, and start comments with !"
    return FileError(f"line {line}: {word!r} is neither a value nor an entry of the namelist. {mend}")


def _respelt(words: list[str]) -> str:
    """f90nml takes the nulls and the value of `2* 3` for `2*3`, and `.true` with one dot for a string."""
    text = " ".join(word.strip(".") if word.strip(".").isalpha() else word for word in words)
    return re.sub(r"\* (?!,)", "* , ", text)
