#!/usr/bin/env python3
"""Checks two rules of style in the source: no clever conditionals, and one name for one type.

    scripts/lint_style.py FILE...    with paths from the project's root; prints each fault, and exits with 1
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from lint_includes import COMMENT_OR_LITERAL, LAYERS

TYPE_DEFINITION = re.compile(r"^(?:struct|enum|union) (\w+) \{", re.MULTILINE)
CALL = re.compile(r"\s*\(")


def code_of(path: Path) -> str:
    return COMMENT_OR_LITERAL.sub(lambda found: "\n" * found[0].count("\n"), path.read_text(encoding="utf-8"))


def clever_conditionals(code: str) -> Iterator[tuple[int, str]]:
    """Yields places in the code. `marks` counts the question marks of the expression at each depth of brackets."""
    marks = [0]
    for found in re.finditer(r"[][(),;{}?]", code):
        if found[0] in "([":
            marks.append(0)
        elif found[0] in ")]" and len(marks) > 1:
            if marks.pop() and found[0] == ")" and CALL.match(code, found.end()):
                yield found.start(), "a conditional chooses the function to call; write an if"
        elif found[0] == "?":
            marks[-1] += 1
            if marks[-1] == 2:
                yield found.start(), "conditionals are chained; write an if, or a table"
        else:
            marks[-1] = 0


def main(paths: list[str]) -> int:
    sources = {path: code_of(path) for layer in sorted(LAYERS) for path in sorted(Path(layer).rglob("*.[ch]"))}
    homes: dict[str, list[Path]] = {}
    for path, code in sources.items():
        for name in TYPE_DEFINITION.findall(code):
            homes.setdefault(name, []).append(path)
    faults = []
    for path in filter(sources.__contains__, map(Path, paths)):
        code = sources[path]
        found = list(clever_conditionals(code))
        found += [(definition.start(), f"{other} has a type named {definition[1]} too")
                  for definition in TYPE_DEFINITION.finditer(code) for other in homes[definition[1]] if other != path]
        faults += [f"{path}:{1 + code.count(chr(10), 0, place)}: {fault}" for place, fault in found]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
