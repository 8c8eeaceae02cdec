"""Builds hosts and modules as a third party would: against the library and header of `cmake --install`."""
import atexit
import functools
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from e2e import ASSAY, IS_SANITIZED, PROJECT

EXAMPLES = PROJECT / "docs" / "examples"
HERE = Path(__file__).parent
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if IS_SANITIZED else []


def output_of(*command, **options):
    result = subprocess.run(command, **{"capture_output": True, "text": True, "timeout": 120, **options})
    assert result.returncode == 0, result
    return result.stdout


@functools.cache
def prefix():
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    output_of("cmake", "--install", Path(ASSAY).parent, "--prefix", folder)
    return folder


def library_folder():
    return next(prefix().rglob("libassay.a")).parent


def flags(*questions):
    return output_of("pkg-config", *questions, library_folder() / "pkgconfig" / "assay.pc").split()


def compile_c(name, *arguments, compiler="cc"):
    output_of(compiler, *STRICT, *SANITIZERS, *flags("--cflags"), *arguments, "-o", prefix() / name)
    return prefix() / name


def shared_link():
    return [*flags("--libs"), f"-Wl,-rpath,{library_folder()}"]


def static_link():
    return [library_folder() / "libassay.a", *(flag for flag in flags("--libs", "--static") if flag != "-lassay")]


@functools.cache
def module(source, *definitions):
    name = f"{source.stem}{len(list(prefix().glob('*.so')))}.so"
    return compile_c(name, "-std=c99", "-shared", "-fPIC", "-fvisibility=hidden", source, *definitions)


def python_environment():
    """ASan's runtime must be the first library of the process, and Python frees little."""
    environment = {**os.environ, "LD_LIBRARY_PATH": str(library_folder()), "PYTHONPATH": str(EXAMPLES),
                   "PYTHONDONTWRITEBYTECODE": "1"}
    if IS_SANITIZED:
        environment.update(LD_PRELOAD=output_of("cc", "-print-file-name=libasan.so").strip(),
                           ASAN_OPTIONS="detect_leaks=0")
    return environment
