#!/bin/sh
# Puts Hailscope in this user's application menu, and links ~/.local/bin/hailscope. --remove undoes it.
# The folder stays where it is. Run this again after moving it.
set -eu
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/hailscope.desktop
icon=$data/icons/hicolor/256x256/apps/hailscope.png
link=$HOME/.local/bin/hailscope

case ${1-} in
"") ;;
--remove)
    rm -f -- "$entry" "$icon"
    if [ "$(readlink -- "$link")" = "$here/hailscope" ]; then rm -- "$link"; fi
    echo "Removed from the menu. Your settings are kept. / 已从菜单移除，设置仍保留。"
    exit
    ;;
*)
    echo "usage: $0 [--remove]" >&2
    exit 2
    ;;
esac

mkdir -p -- "${entry%/*}" "${icon%/*}" "${link%/*}"
cp -- "$here/hailscope.png" "$icon"
# A desktop entry escapes twice: once inside quotes, and once more as a string.
program=$(printf '%s' "$here/hailscope" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/hailscope.desktop"
    printf 'Exec="%s" view %%F\n' "$program"
} >"$entry"
if [ -L "$link" ] || [ ! -e "$link" ]; then
    ln -sfn -- "$here/hailscope" "$link"
else
    echo "$link is another program, and is left alone. / 该文件是另一个程序，未改动。" >&2
fi
echo "Hailscope is in the application menu. / Hailscope 已加入应用程序菜单。"
