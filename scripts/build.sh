# Sourced by the other scripts: builds in build/ at the top of the checkout.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
source "$root/scripts/packages.sh"
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

# build TARGET [CMAKE FLAG...]. It reports on standard error, which leaves standard output to the program.
build() {
  [[ -f "$root/build/CMakeCache.txt" ]] || set -- "$@" -G Ninja
  cmake -S "$root" -B "$root/build" --log-level=WARNING "${@:2}" >&2
  cmake --build "$root/build" --target "$1" --parallel "$cores" >&2
}
