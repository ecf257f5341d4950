#!/bin/sh
# Installs the outside clients and tools that the pipeline's tests use, and lints the Python examples.
# Run it before Maven: in CI those tests fail, rather than skip, without them.
set -eu
cd "$(dirname "$0")/.."

missing=
for package in kcat python3-confluent-kafka python3-pyflakes procps; do
  dpkg -s "$package" >/dev/null 2>&1 || missing="$missing $package"
done
if [ -n "$missing" ]; then
  apt-get update -qq
  # shellcheck disable=SC2086 # One word for each package.
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
fi

/usr/bin/python3 -m pyflakes examples
