#!/usr/bin/env python3
"""Fails if C code outside report/store/ writes to a database, or names one of its private tables.

    scripts/lint_sql.py FILE...    from the project's root
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ("io/", "parsers/", "report/", "scanner/")
STORE = "report/store/"

STRING = r'"(?:\\.|[^"\\])*"'
TOKEN = re.compile(rf"""/\*.*?\*/|//[^\n]*|'(?:\\.|[^'\\])*'|(?P<strings>(?:{STRING}\s*)+)|(?P<name>\w+)""", re.DOTALL)
WRITE = re.compile(r"\b((INSERT|REPLACE) (OR \w+ )?INTO|UPDATE (OR \w+ )?\S+ SET|DELETE FROM|"
                   r"(CREATE|DROP|ALTER) (\w+ )?(TABLE|VIEW|INDEX|TRIGGER)|PRAGMA|VACUUM)\b")
# The store's pieces of SQL, which name its tables, and the ways to a connection of one's own.
PRIVATE_NAME = re.compile(r"SQL_\w+|sqlite3_(open|exec|prepare)\w*|database_run")


def private_tables() -> re.Pattern[str]:
    schema = "".join(path.read_text(encoding="utf-8") for path in (Path(__file__).parents[1] / STORE).rglob("*.sql"))
    names = "|".join(re.findall(r"CREATE TABLE (?:IF NOT EXISTS )?(\w+)", schema))
    return re.compile(rf"\b(?:FROM|JOIN) (?:[\w ]+, )*?(?:main\.)?({names})\b")


def faults(text: str, tables: re.Pattern[str]) -> Iterator[tuple[int, str]]:
    """Each with its offset in the text."""
    for token in TOKEN.finditer(text):
        if token["name"] and PRIVATE_NAME.fullmatch(token["name"]):
            yield token.start(), f"uses {token['name']}"
        elif token["strings"]:
            joined = "".join(piece[1:-1] for piece in re.findall(STRING, token["strings"]))
            if write := WRITE.search(joined):
                yield token.start(), f"runs {write[1]}"
            elif table := tables.search(joined):
                yield token.start(), f"names the private table {table[1]}"


def main(paths: list[str]) -> int:
    tables = private_tables()
    status = 0
    for path in paths:
        if path.startswith(LAYERS) and not path.startswith(STORE):
            text = Path(path).read_text(encoding="utf-8")
            for offset, fault in faults(text, tables):
                line = text.count("\n", 0, offset) + 1
                print(f"{path}:{line}: this {fault}, which only {STORE} may")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
