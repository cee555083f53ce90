"""Running the bundled program out of reach of whatever built it."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

NOBODY = "65534:65534"
INSIDE = "/opt/冰雹 工作站"
"""Chinese and a space, as on many an office PC."""

# The mounts are private to the process, and go when it does.
_ENTER = """
set -e
root=$1; shift
while [ "$1" != -- ]; do
    if [ -d "$2" ]; then mkdir -p "$root$3"; else mkdir -p "$root${3%/*}"; touch "$root$3"; fi
    mount --bind -o "$1" "$2" "$root$3"
    shift 3
done
shift
mount -t proc proc "$root/proc"
mount -t tmpfs tmpfs "$root/tmp"
mount -t tmpfs tmpfs "$root/dev/shm"
if [ -d "$root/run/x11" ]; then ln -s /run/x11 "$root/tmp/.X11-unix"; fi
exec chroot "$@"
"""


@dataclass(frozen=True)
class Room:
    bundle: Path
    work: Path
    """The program's working and home folder."""
    root: Path | None = None
    """A minimal Linux system to run in, with no network. Without one, only the environment's variables are cleared."""

    def command(self, *arguments: object, display: bool = False) -> list[str]:
        words = [str(word) for word in arguments]
        if self.root is None:
            return [str(self.bundle / "hailscope"), *words]
        mounts = ["ro", str(self.bundle), INSIDE, "rw", str(self.work), "/work"]
        variables = ["HOME=/work", "PATH=/usr/bin:/bin", "HAILSCOPE_HOME=/work/home", "HAILSCOPE_DEBUG=1"]
        if display:
            socket = "X" + os.environ["DISPLAY"].rpartition(":")[2].partition(".")[0]
            mounts += ["rw", f"/tmp/.X11-unix/{socket}", f"/run/x11/{socket}"]
            variables.append(f"DISPLAY={os.environ['DISPLAY']}")
            if key := os.environ.get("XAUTHORITY"):
                Path(shutil.copyfile(key, self.work / ".Xauthority")).chmod(0o644)
        enter = ["unshare", "--mount", "--net", "sh", "-c", _ENTER, "sh", str(self.root), *mounts, "--"]
        user = [f"--userspec={NOBODY}", str(self.root), "env", "-i", "--chdir=/work", *variables]
        return [*enter, *user, f"{INSIDE}/hailscope", *words]

    def run(self, *arguments: object, display: bool = False) -> subprocess.CompletedProcess[str]:
        kept = ("SYSTEMROOT", "TEMP", *(("DISPLAY", "XAUTHORITY") if display else ()))
        bare = {name: os.environ[name] for name in kept if name in os.environ}
        bare |= dict.fromkeys(("HOME", "USERPROFILE"), str(self.work))
        bare |= {"HAILSCOPE_HOME": str(self.work / "home"), "HAILSCOPE_DEBUG": "1", "LANGUAGE": "en"}
        return subprocess.run(
            self.command(*arguments, display=display),
            cwd=self.work,
            env=None if self.root else bare,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=600,
        )

    def take(self, source: Path) -> str:
        """Copy a file in, and give the name by which the program finds it."""
        Path(shutil.copyfile(source, self.work / source.name)).chmod(0o644)
        return source.name
