# shellcheck shell=bash
# Sourced by the other scripts, from the top of the checkout: installs missing Debian packages, and builds.

# library_column NUMBER: prints one column of the table of libraries.
library_column() {
    awk -v column="$1" '/^[a-z]/ { print $column }' scripts/libraries.txt
}

mapfile -t BUILD_PACKAGES < <(library_column 6)
BUILD_PACKAGES+=(build-essential cmake ninja-build pkgconf libmimalloc-dev w3c-sgml-lib)

is_installed() {
    # A virtual package, such as libjpeg-dev on some releases, counts if something provides it.
    grep -qE "^installed (.*[ ,])?$1([ ,]|$)" <<<"$2"
}

# install_packages NAME...
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian: going on in the hope that these are installed: $*" >&2
        return
    fi
    local installed missing=() package as_root=()
    installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package} ${Provides}\n')
    for package in "$@"; do
        is_installed "${package//+/\\+}" "$installed" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}" >/dev/null
}

# unpack_package NAME FOLDER: for a server that a test starts itself, and that installing would start as a service.
unpack_package() {
    [ ! -d "$2/usr" ] || return 0
    echo "Unpacking $1 into $2" >&2
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    mkdir -p "$2"
    "${as_root[@]}" apt-get update -qq >&2
    (cd "$2" && apt-get download -qq -o APT::Sandbox::User=root "$1" && dpkg-deb --extract "$1"_*.deb .)
}

# build FOLDER TARGET [CMAKE_OPTION...]
build() {
    local folder=$1 target=$2 generator=(-G Ninja)
    shift 2
    [ ! -f "$folder/CMakeCache.txt" ] || generator=()
    echo "Building $folder" >&2
    cmake -S . -B "$folder" "${generator[@]}" "$@" >/dev/null
    cmake --build "$folder" --target "$target" --parallel "$(($(nproc) + 1))" |
        { grep -vE '^(\[[ 0-9/%]+\]|ninja: no work|-- )' >&2 || true; }
}
