"""A FUSE file system whose files fail as their names say.
Usage: faulty_storage.py MOUNT_POINT FILE    What hangs does so until FILE exists."""
import errno
import os
import stat
import sys
import time

import fusepy

SIZE = 6_000_000
TREE = {"/": ["fine", "also-fine", "eio", "read-hangs", "open-hangs", "list-hangs"], "/list-hangs": [],
        "/stale-directory": ["inside"]}
UNLISTED_FILES = ["/stale-file", "/stale-directory/inside"]


def hang():
    while not os.path.exists(sys.argv[2]):
        time.sleep(0.1)


class FaultyStorage(fusepy.Operations):
    def getattr(self, path, handle=None):
        if path.startswith("/stale"):
            hang()
        if path in TREE:
            return {"st_mode": stat.S_IFDIR | 0o555, "st_nlink": 2}
        if path[1:] not in TREE["/"] and path not in UNLISTED_FILES:
            raise fusepy.FuseOSError(errno.ENOENT)
        return {"st_mode": stat.S_IFREG | 0o444, "st_nlink": 1, "st_size": SIZE}

    def readdir(self, path, handle):
        if path == "/list-hangs":
            hang()
        return TREE[path]

    def open(self, path, flags):
        if path == "/open-hangs":
            hang()
        return 0

    def read(self, path, size, offset, handle):
        if path == "/eio" and offset > SIZE // 2:
            raise fusepy.FuseOSError(errno.EIO)
        if path == "/read-hangs" and offset > SIZE // 2:
            hang()
        return b"a" * min(size, SIZE - offset)


if __name__ == "__main__":
    fusepy.FUSE(FaultyStorage(), os.fspath(sys.argv[1]), foreground=True, sync_read=True)
