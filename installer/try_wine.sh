#!/usr/bin/env bash
# Try the Windows installer under Wine: upgrade an older version, run the self-test, and uninstall.
# try_wine.sh SETUP.exe ICON.ico
set -euo pipefail
export WINEDEBUG=-all
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
run() { wine "$@" </dev/null 2>&1 | cat; }
silently() { run "$1" /S; wineserver --wait; }
key='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Wattshed'
user="${WINEPREFIX:?}/drive_c/users/$(id -un)"
app="$user/AppData/Local/Programs/Wattshed"
shortcut="$user/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Wattshed.lnk"

mkdir -p "$scratch/old/gone"
touch "$scratch/old/Wattshed.exe" "$scratch/old/gone/old.dll"
python3 "$(dirname "$0")/windows.py" "$scratch/old" "$2" 0.0.1 "$scratch/old.exe"
silently "$scratch/old.exe"
test -f "$app/gone/old.dll"
echo work >"$app/mine.wattshed"

silently "$1"
test ! -e "$app/gone"
test -f "$shortcut"
run reg query 'HKCU\Software\Classes\.wattshed' | grep Wattshed.Project
run reg query "$key" /v DisplayVersion | grep REG_SZ | grep -vF 0.0.1
# Wine does not pass on variables that start with QT_.
printf '%s\r\n' 'set QT_QPA_PLATFORM=offscreen' 'set QT_QPA_FONTDIR=C:\windows\Fonts' \
  'start /wait %LOCALAPPDATA%\Programs\Wattshed\Wattshed.exe self-test' 'exit %errorlevel%' >"$scratch/test.bat"
run cmd /c "$(winepath -w "$scratch/test.bat")"

silently "$app/Uninstall Wattshed.exe"
test "$(ls -A "$app")" = mine.wattshed
test ! -e "$shortcut"
if run reg query "$key" || run reg query 'HKCU\Software\Classes\.wattshed'; then exit 1; fi
rm -r "$app"
echo "The installer passed."
