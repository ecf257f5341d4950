#!/bin/sh
# Installs evo from conda-forge, against whose errors a test holds ours. Run it before Maven: in CI that test fails without it.
set -eu

if ! command -v evo_ape >/dev/null || ! command -v evo_rpe >/dev/null; then
  [ -x /opt/evo/bin/evo_ape ] || micromamba create -y -q -p /opt/evo -c conda-forge evo 'sqlite>=3.45'
  ln -sf /opt/evo/bin/evo_ape /opt/evo/bin/evo_rpe /usr/local/bin
fi
