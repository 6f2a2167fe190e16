# shellcheck shell=bash
# Installs Debian packages for the scripts that source this file.

missing=()

# need COMMAND [PACKAGE] notes the package if the command is absent.
need() { command -v "$1" >/dev/null || missing+=("${2:-$1}"); }

install_missing() {
  [ ${#missing[@]} -gt 0 ] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "there is no apt-get here, so install these by hand: ${missing[*]}" >&2
    return 0
  fi
  local as_root=()
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}
