# shellcheck shell=bash
# Shared by the run scripts: installs what is missing, and builds. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${NEARBEM_BUILD_DIR:-$root/build}
[[ $build == /* ]] || build=$PWD/$build

# Installs those of the given Debian packages that are missing.
need() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. These are needed: $*" >&2
    return
  fi
  for package in "$@"; do
    # Any gnuplot will do, and installing this one would remove another.
    [[ $package == gnuplot-nox ]] && command -v gnuplot >/dev/null && continue
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing with apt-get: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. Have them installed, then run this again." >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# What every build needs, and any further packages. DEAL_II_DIR names a deal.II to use instead of
# Debian's.
need_for_build() {
  local packages=(g++ cmake make libhwy-dev libexpat1-dev zlib1g-dev "$@")
  [[ -n ${DEAL_II_DIR:-} ]] || packages+=(libdeal.ii-dev)
  need "${packages[@]}"
}

configure() {
  local log
  # The tests need packages that only tests/run installs. A folder that has them keeps them.
  [[ -f $build/CMakeCache.txt ]] || set -- -DNEARBEM_BUILD_TESTS=OFF "$@"
  log=$(cmake -S "$root" -B "$build" -DCMAKE_BUILD_TYPE=Release \
    ${DEAL_II_DIR:+"-DDEAL_II_DIR=$DEAL_II_DIR"} "$@" 2>&1) || {
    echo "$log" >&2
    return 1
  }
  # What this deal.II leaves out.
  grep '^-- nearbem: ' <<<"$log" >&2 || true
}

# A compiler that reads deal.II takes up to 3 GiB.
n_jobs() {
  local by_memory cores
  if [[ -r /proc/meminfo ]]; then
    by_memory=$(awk '/MemAvailable/ { print int($2 / 3145728) }' /proc/meminfo)
    cores=$(nproc)
  else
    by_memory=$(($(sysctl -n hw.memsize) / 3221225472))
    cores=$(sysctl -n hw.ncpu)
  fi
  echo $((by_memory < 1 ? 1 : by_memory < cores ? by_memory : cores))
}

compile() {
  cmake --build "$build" --parallel "$(n_jobs)" --target "$@" >&2
}
