#!/bin/sh
# Adds PHM Studio to this user's menu, and opens .phm files with it. With --remove, takes both away again.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/phmstudio.desktop
type=$data/mime/packages/phmstudio.xml

if [ "${1:-}" = --remove ]; then
  rm -f "$entry" "$type"
else
  mkdir -p "$data/applications" "$data/mime/packages"
  program=$(printf %s "$here/phmstudio" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
  cat >"$entry" <<END
[Desktop Entry]
Type=Application
Name=PHM Studio
Comment=Cost, availability and return on investment of prognostics and health management
Exec="$program" %f
Icon=$here/icon.svg
Categories=Science;Engineering;
MimeType=application/x-phmstudio;
END
  cat >"$type" <<END
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-phmstudio">
    <comment>PHM Studio project</comment>
    <glob pattern="*.phm"/>
  </mime-type>
</mime-info>
END
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo Done.
