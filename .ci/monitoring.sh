#!/usr/bin/env bash
# Installs the outside tools that the monitoring tests drive, then lints and type-checks the dashboard.
# Run it before Maven. Installing needs root on Debian; with the tools present, anyone can run it.
set -euo pipefail
cd "$(dirname "$0")/../monitoring"

missing() { ! command -v "$1" >/dev/null; }

packages=()
if missing chromium || missing chromedriver; then packages+=(chromium chromium-driver fonts-liberation); fi
if missing docker-compose; then packages+=(docker-compose); fi
if ((${#packages[@]})) || missing prometheus || missing promtool; then apt-get update -qq; fi
if ((${#packages[@]})); then
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
fi

# Unpacked, because installing the package would start a Prometheus service.
if missing prometheus || missing promtool; then
  unpacked=$(mktemp -d)
  trap 'rm -rf "$unpacked"' EXIT
  (cd "$unpacked" && apt-get download -qq -o APT::Sandbox::User=root prometheus && dpkg-deb -x prometheus_*.deb .)
  install "$unpacked/usr/bin/prometheus" "$unpacked/usr/bin/promtool" /usr/local/bin
fi

npm ci --no-audit --no-fund --loglevel=error
npm run --silent lint
