# Sourced by the other scripts: the Debian packages that each of them needs, and how to get them.

build_packages=(g++ cmake ninja-build ccache pkg-config libarchive-dev libboost-dev libcli11-dev libeigen3-dev
                liberfa-dev libfftw3-dev libfmt-dev libhwy-dev libpugixml-dev libsoapysdr-dev libssl-dev libtbb-dev
                libtomlplusplus-dev nettle-dev nlohmann-json3-dev libjs-dygraphs)
test_packages=(chromium dbus-daemon gpsd iproute2 libavahi-client3 libbenchmark-dev libgmock-dev libgtest-dev man-db
               pybind11-dev python3 python3-dev python3-venv rtklib)
deb_packages=(dpkg-dev file)
lint_packages=(clang-format git python3 python3-venv)

# install_packages PACKAGE...: installs those that are missing. Without apt it only names them.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "note: this system has no apt; if the build fails, install its equivalents of these Debian packages: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${Status}' "$package" 2>/dev/null) == *'ok installed'* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: packages are missing and there is no sudo; as root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# unpack_packages FOLDER PACKAGE...: their files alone, for a package that would start a service if it were installed.
unpack_packages() {
  [[ -d $1 ]] && return
  local scratch file status=0
  scratch=$(mktemp -d)
  (cd "$scratch" && apt-get download -qq "${@:2}" 2>/dev/null) || status=1
  for file in "$scratch"/*.deb; do ((status)) || dpkg-deb -x "$file" "$scratch/root" || status=1; done
  ((status)) || { mkdir -p "$(dirname "$1")" && mv "$scratch/root" "$1"; }
  rm -rf "$scratch"
  return $status
}
