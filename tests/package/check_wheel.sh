#!/usr/bin/env bash
# Installs a wheel into fresh environments with NumPy 1 and 2, and runs the Python tests and the tool there.
# Usage: check_wheel.sh WHEEL
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
version=$(sed -E 's/.*-cp3([0-9]+)-cp3.*/3.\1/' <<<"$1")

for numpy in 1 2; do
  env=$work/numpy$numpy
  micromamba create -q -y -p "$env" -c conda-forge "python=$version" pip "numpy=$numpy"
  "$env/bin/python" -m pip install -q --no-index "$1"
  for test in python/alignment python/audit python/clouds released/version3; do
    "$env/bin/python" -B "$root/tests/${test}_test.py"
  done
  saved=$root/tests/released/version3
  LD_DEBUG=libs "$env/bin/pcl_ia_register" "$saved/source.xyz" "$saved/target.xyz" 2>"$work/loaded"
  LD_DEBUG=libs "$env/bin/python" -c 'import pcl_ia' 2>>"$work/loaded"
  grep -q 'calling init: .*pcl_ia.libs/libhwy' "$work/loaded"
  if grep -E 'calling init: .*lib(hwy|yaml-cpp|png|jpeg|lzf|boost)' "$work/loaded" | grep -v pcl_ia.libs; then exit 1; fi
  echo "wheel: works under NumPy $numpy"
done
