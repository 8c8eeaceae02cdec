# libassay, shared and static.
