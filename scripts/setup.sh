# shellcheck shell=bash disable=SC2034,SC2120
# What the scripts run, test and lint share: installing packages and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${CURLEW_BUILD_DIR:-$root/build}

build_packages=(
  cmake g++ libbasix-dev libboost-program-options-dev libdeal.ii-dev libdeflate-dev libfmt-dev
  libgmock-dev libgtest-dev libicu-dev libmetis-dev libmumps-dev libmuparser-dev libnetcdf-dev
  libopenblas-dev libsuitesparse-dev make mpi-default-bin ninja-build nlohmann-json3-dev pkgconf
  python3
)

fail() {
  echo "error: $*" >&2
  exit 1
}

# A cluster module, Spack or a build of one's own; Debian's libraries would not match it.
has_own_deal_ii() {
  [[ -n ${DEAL_II_DIR:-} ]] && return
  local prefix prefixes
  IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}"
  for prefix in "${prefixes[@]}" /usr/local; do
    [[ $prefix != /usr ]] && compgen -G "$prefix/lib*/cmake/deal.II" >/dev/null && return
  done
  return 1
}

# install_packages PACKAGE...: installs those that are missing.
install_packages() {
  if has_own_deal_ii || ! command -v apt-get >/dev/null; then
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "packages are missing, and there is no sudo. As root, run:" \
        "apt-get install --no-install-recommends ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update >&2 || echo "warning: going on with the package lists at hand." >&2
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2 ||
    fail "the packages could not be installed. docs/reference/installation.md lists them."
}

# Physical cores, since hardware threads gain nothing, and only those that this process may use.
count_cores() {
  local usable physical
  usable=$(env -u OMP_NUM_THREADS nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  physical=$(lscpu --parse=socket,core 2>/dev/null | grep -v '^#' | sort -u | grep -c .) || true
  echo $((physical > 0 && physical < usable ? physical : usable))
}

# A unit that includes deal.II takes up to 2 GiB to compile.
count_build_jobs() {
  local cores room
  cores=$(count_cores)
  room=$(awk '/^MemAvailable/ { print int($2 / 2^21) }' /proc/meminfo 2>/dev/null) || true
  room=${room:-$cores}
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((room < 1 ? 1 : room < cores ? room : cores))}"
}

# configure [OPTION OF CMAKE]...: does nothing if there is a build system and no option.
configure() {
  (($# > 0)) || [[ ! -f $build/build.ninja && ! -f $build/Makefile ]] || return 0
  local generator=()
  [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null && generator=(-G Ninja)
  cmake -S "$root" -B "$build" "${generator[@]}" "$@" >&2
}

# build_target TARGET
build_target() {
  configure
  cmake --build "$build" --target "$1" --parallel "$(count_build_jobs)" >&2
}
