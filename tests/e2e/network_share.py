"""A FUSE file system that serves a folder's files, as a file server would.
Usage: network_share.py MOUNT_POINT FOLDER"""
import os
import sys

import fusepy


class Share(fusepy.Operations):
    def __call__(self, operation, path, *arguments):
        return super().__call__(operation, sys.argv[2] + path, *arguments)

    def getattr(self, path, handle=None):
        status = os.lstat(path)
        return {name: getattr(status, name) for name in ["st_mode", "st_nlink", "st_size", "st_uid", "st_gid"]}

    def create(self, path, mode):
        return os.open(path, os.O_RDWR | os.O_CREAT, mode)

    def read(self, path, size, offset, handle):
        return os.pread(handle, size, offset)

    def write(self, path, data, offset, handle):
        return os.pwrite(handle, data, offset)

    def truncate(self, path, size, handle=None):
        os.truncate(path, size)

    def rename(self, path, new):
        """libfuse hides a removed file under another name until it has heard of its closing."""
        os.rename(path, sys.argv[2] + new)

    def release(self, path, handle):
        os.close(handle)

    open = staticmethod(os.open)
    unlink = staticmethod(os.unlink)


if __name__ == "__main__":
    fusepy.FUSE(Share(), sys.argv[1], foreground=True, big_writes=True)
