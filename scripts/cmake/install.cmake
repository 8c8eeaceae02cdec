# What `cmake --install` and the package hold.
