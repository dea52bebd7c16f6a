#!/usr/bin/env bash
# Uses the bundle in a folder (default: dist) as a closed site would: read-only, under a path with spaces and accents,
# with an empty environment, no Python on the path, and no network. It needs Xvfb, xdotool, xclip and unshare.
set -euo pipefail
if [ -z "${INSIDE_NAMESPACES:-}" ]; then
  INSIDE_NAMESPACES=1 exec unshare --map-root-user --net --mount bash "$0" "$(cd "${1:-dist}" && pwd)"
fi

scratch=$(mktemp -d)
site="$scratch/Logiciels approuvés/Étude PHM"
trap 'kill $(jobs -p) 2>/dev/null || true; umount -l "$site" || true; rm -rf "$scratch"' EXIT
mkdir -p "$site" "$scratch/résultats"
(cd "$1" && sha256sum --check --quiet ./*.sha256)
tar -xzf "$1"/*.tar.gz -C "$site" --no-same-owner
(cd "$site/phmstudio" && sha256sum --check --quiet SHA256SUMS)
# Permissions would not stop root, so the folder is mounted read-only.
mount --bind "$site" "$site"
mount -o remount,bind,ro "$site"
if touch "$site/probe" 2>/dev/null; then echo "The folder is not read-only." && exit 1; fi

cd "$scratch/résultats"
phmstudio() { env -i PATH=/nowhere HOME="$scratch/home" "$site/phmstudio/phmstudio" "$@"; }
phmstudio selftest --out record.txt >said 2>&1 || { grep -v -e '  pass' -e '  info' said; exit 1; }
grep -q "Fleet engine: compiled" record.txt
if grep "not installed" record.txt; then exit 1; fi
tail -1 record.txt
phmstudio run example:squadron --samples 2 | grep "Chance of a loss:"
for report in étude.pdf étude.xlsx; do phmstudio report example:radar --out $report; done
[ "$(head -c 4 étude.pdf)" = %PDF ] && [ "$(stat -c %s étude.pdf)" -gt 30000 ]
XDG_DATA_HOME="$scratch/menu" sh "$site/phmstudio/add-to-menu.sh" >/dev/null 2>&1
grep -qF "Exec=\"$site/phmstudio/phmstudio\"" "$scratch/menu/applications/phmstudio.desktop"

Xvfb -displayfd 3 -screen 0 1366x768x24 3>"$scratch/display" 2>/dev/null &
for _ in $(seq 100); do [ -s "$scratch/display" ] && break; sleep 0.1; done
DISPLAY=:$(cat "$scratch/display")
export DISPLAY
env -i PATH=/nowhere HOME="$scratch/home" DISPLAY="$DISPLAY" "$site/phmstudio/phmstudio" example:display &
program=$!
window=$(timeout 60 xdotool search --sync --onlyvisible --name "multifunction display")
xdotool windowfocus --sync "$window" key F5
# The table on the Compare page is there only once the example has run, and copying it shows that it has.
# How far down its rows lie depends on the font.
for attempt in $(seq 90); do
  sleep 0.5
  xdotool key ctrl+7 mousemove --window "$window" 700 $((200 + attempt % 4 * 20)) click 1 key ctrl+c
  timeout 2 xclip -selection clipboard -out >"$scratch/copied" 2>/dev/null &&
    grep -q "^Precursor PHM" "$scratch/copied" && break
done
grep "^Precursor PHM" "$scratch/copied" | cut -f 1,2
xdotool key F1
timeout 20 xdotool search --sync --onlyvisible --name "PHM Studio manual" >/dev/null
kill -INT $program
wait $program
echo "The bundle works."
