#!/usr/bin/env python3
"""Checks that includes run one way, and that io/os/ alone calls the system.

    scripts/lint_includes.py FILE...    with paths from the project's root; prints each fault, and exits with 1
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The lowest first. A folder may include those on its own line and on the lines above it.
ORDER = """
    io/base
    io/os
    io/digest
    io/read
    parsers/core
    parsers/shared
    parsers/formats
    parsers/identify
    report/write
    report/record
    report/store
    report/compare
    report/views report/export
    scanner/engine
    scanner/remote scanner/tools
    scanner/supervisor
    scanner/jobs
    scanner/cli scanner/server scanner/library
"""
RANKS = {folder: rank for rank, line in enumerate(ORDER.splitlines()) for folder in line.split()}
LAYERS = {folder.split("/")[0] for folder in RANKS}

SYSTEM_HEADER = re.compile(r"""(
    (sys|linux|asm|bits|net|netinet|arpa|liburing)/.* | aio | alloca | byteswap | dirent | dlfcn | endian | err |
    execinfo | fcntl | fnmatch | fts | ftw | getopt | glob | grp | ifaddrs | langinfo | libgen | liburing | link |
    locale | malloc | mntent | mqueue | netdb | poll | pthread | pty | pwd | sched | semaphore | signal | spawn |
    strings | syscall | syslog | termios | threads | ucontext | unistd | utime | wait | windows | wordexp
    )\.h""", re.VERBOSE)

# What glibc declares in the headers of ISO C, and the few functions of ISO C that io/os/ has a policy for.
SYSTEM_CALL = re.compile(r"""(?<![\w.>])(
    clock_gettime | fdopen | fileno | fopen | fopencookie | freopen | gmtime(_r)? | localtime(_r)? | mkdtemp |
    mko?stemp | nanosleep | popen | realpath | rename | setenv | strerrordesc_np | sigabbrev_np | strptime |
    system | timegm | tmpfile
    )\(""", re.VERBOSE)

INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)')
COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'""", re.DOTALL)


def folder_of(path: str) -> str:
    return "/".join(path.split("/")[:2])


def include_fault(path: str, bracket: str, header: str) -> str:
    """What is wrong with an include of that file; empty if nothing is."""
    if SYSTEM_HEADER.fullmatch(header) and not (folder_of(path) == "io/os" and path.endswith(".c")):
        return f"{header} is a system header, which only the .c files of io/os/ may include"
    if RANKS.get(folder_of(header), -1) > RANKS[folder_of(path)]:
        return f"the include of {header} runs upward, from {folder_of(path)}/"
    if bracket == '"' and (".." in header or header.startswith("tests/")):
        return f"{header} must be a header of a layer, named from the project's root"
    return ""


def faults(path: str, text: str) -> Iterator[tuple[int, str]]:
    if folder_of(path) not in RANKS:
        yield 1, f"the file lies in no folder that {Path(__file__).name} knows the place of"
        return
    for number, line in enumerate(text.split("\n"), 1):
        if (include := INCLUDE.match(line)) and (fault := include_fault(path, include[1], include[2])):
            yield number, fault
    if folder_of(path) != "io/os":
        code = COMMENT_OR_LITERAL.sub(lambda found: "\n" * found[0].count("\n"), text)
        for call in SYSTEM_CALL.finditer(code):
            yield code.count("\n", 0, call.start()) + 1, f"{call[1]}() calls the system, which is for io/os/ to do"


def main(paths: list[str]) -> int:
    found = [f"{path}:{number}: {fault}" for path in paths if path.split("/")[0] in LAYERS
             for number, fault in faults(path, Path(path).read_text(encoding="utf-8"))]
    for line in found:
        print(line)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
