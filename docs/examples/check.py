#!/usr/bin/env python3
"""Checks files and trees with libassay, through ctypes, and prints a JSON record for each.

    ./check.py master.tif delivery/
    gunzip < master.tif.gz | ./check.py -
"""
import ctypes
import json
import os
import sys
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from typing import Any, Callable

Record = dict[str, Any]
CALLBACK = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)
SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "assay_create": (c_void_p, []),
    "assay_destroy": (None, [c_void_p]),
    "assay_set": (c_int, [c_void_p, c_char_p, c_char_p, c_char_p, c_size_t]),
    "assay_check_path": (c_int, [c_void_p, c_char_p, POINTER(c_void_p)]),
    "assay_check_buffer": (c_int, [c_void_p, c_char_p, c_size_t, c_char_p, POINTER(c_void_p)]),
    "assay_scan": (c_int, [c_void_p, c_char_p, CALLBACK, c_void_p]),
    "assay_result_json": (c_char_p, [c_void_p]),
    "assay_result_free": (None, [c_void_p]),
}

library = ctypes.CDLL("libassay.so.1")
for symbol, (returns, takes) in SIGNATURES.items():
    getattr(library, symbol).restype = returns
    getattr(library, symbol).argtypes = takes


def expect_success(error: int) -> None:
    if error:
        raise OSError(error, os.strerror(error))


def record_of(result: c_void_p | int) -> Record:
    record: Record = json.loads(library.assay_result_json(result))
    return record


class Assay:
    """A handle, for a `with` statement. Threads may share it."""

    def __init__(self, **options: str) -> None:
        self.handle = library.assay_create()
        if not self.handle:
            raise MemoryError
        message = ctypes.create_string_buffer(512)
        for name, value in options.items():
            if library.assay_set(self.handle, name.encode(), os.fsencode(value), message, len(message)):
                library.assay_destroy(self.handle)
                raise ValueError(os.fsdecode(message.value))

    def __enter__(self) -> "Assay":
        return self

    def __exit__(self, *_: object) -> None:
        library.assay_destroy(self.handle)

    def check_path(self, path: str) -> Record:
        return self._check(library.assay_check_path, os.fsencode(path))

    def check_bytes(self, content: bytes, name: str) -> Record:
        return self._check(library.assay_check_buffer, content, len(content), os.fsencode(name))

    def _check(self, function: Callable[..., int], *arguments: object) -> Record:
        result = c_void_p()
        expect_success(function(self.handle, *arguments, byref(result)))
        try:
            return record_of(result)
        finally:
            library.assay_result_free(result)

    def scan(self, path: str, take: Callable[[Record], None]) -> None:
        """An exception in `take` cannot pass through C, so it cancels the scan and is raised afterwards."""
        raised: list[BaseException] = []

        def callback(_: int, result: int) -> int:
            try:
                take(record_of(result))
            except BaseException as exception:
                raised.append(exception)
            return len(raised)

        error = library.assay_scan(self.handle, os.fsencode(path), CALLBACK(callback), None)
        if raised:
            raise raised[0]
        expect_success(error)


def show(record: Record) -> None:
    print(json.dumps(record))


def main(paths: list[str]) -> None:
    with Assay(digest="md5,sha256") as assay:
        for path in paths:
            if path == "-":
                show(assay.check_bytes(sys.stdin.buffer.read(), path))
            elif os.path.isdir(path):
                assay.scan(path, show)
            else:
                show(assay.check_path(path))


if __name__ == "__main__":
    main(sys.argv[1:])
