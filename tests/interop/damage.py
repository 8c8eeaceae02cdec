"""Damaged copies of sound files, for the tests of each writer."""
from interop import check

SECTOR = 4096


def cut(data):
    return data[:len(data) * 2 // 3]


def zeroed(data):
    start = len(data) // 2 // SECTOR * SECTOR
    return data[:start] + bytes(len(data[start:start + SECTOR])) + data[start + SECTOR:]


def damaged(paths, change):
    """Writes a changed copy beside each file."""
    copies = [path.with_name(f"{change.__name__}-{path.name}") for path in paths]
    for path, copy in zip(paths, copies):
        copy.write_bytes(change(path.read_bytes()))
    return copies


def faults(paths, *options):
    """The ids of the errors and warnings, by the name of each file that has any."""
    found = {path.rsplit("/", 1)[-1]: sorted({item["id"] for item in record["findings"] if item["level"] != "info"})
             for path, record in check(paths, *options).items()}
    return {name: ids for name, ids in found.items() if ids}
