#!/usr/bin/env bash
# Installs what is missing, builds, and aligns two files (or a generated pair) beside PCL's ICP.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/cmake/install_packages.sh" build
echo "Building in $root/build; the first time takes a few minutes."
cmake -S "$root" -B "$root/build" >/dev/null
cmake --build "$root/build" --parallel "$(nproc)" --target pcl_ia_compare pcl_ia_register >/dev/null
exec "$root/build/bin/pcl_ia_compare" "$@"
