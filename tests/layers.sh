#!/usr/bin/env bash
# Fails if a folder of the library includes one that stands above it, or the core includes align.h;
# or if code that should ask the plan reads the options.
set -euo pipefail
cd "$(dirname "$0")/../pcl_ia_registration"
above='align\.h|inner_approximation_rpm\.h|impl/|io/|tool/|python/'
status=0
for layer in multiview pipeline starts splitting concave judge refine points models support; do
  if grep -rnE "#include <pcl_ia_registration/($above)" "$layer"; then status=1; fi
  above+="|$layer/|align_all\.h"
done
# Past the plan, nothing reads the options but the scene, which lends out the user's data.
if grep -nE '\bOptions\b[^:]' {starts,splitting,concave,judge,refine}/* \
  $(ls pipeline/* | grep -vE '/(alignment|check_options|plans|readings)\.') | grep -v '//'; then status=1; fi
exit $status
