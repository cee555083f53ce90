"""Keeping Python's workers from holding up the interface's thread. Each measure answers a stall that was measured."""

import ctypes
import gc
import sys
from importlib.machinery import PathFinder
from pathlib import Path


def favour_the_interface() -> None:
    # Drawing gives up the interpreter at every call, and by default a busy worker would then keep it for 5 ms.
    sys.setswitchinterval(0.0001)
    modules = 0

    def set_libraries_aside(phase: str, info: dict[str, int]) -> None:
        """A full collection stops every thread, and would spend over 100 ms on libraries that are never let go."""
        nonlocal modules
        if phase == "stop" and info["generation"] > 0 and len(sys.modules) != modules:
            modules = len(sys.modules)
            gc.freeze()

    gc.freeze()
    gc.callbacks.append(set_libraries_aside)
    if sys.platform == "linux":
        sys.meta_path.insert(0, _ArrowPreloader())


class _ArrowPreloader:
    """pandas imports pyarrow, whose C++ libraries take 200 ms to load. An import holds the interpreter meanwhile; a
    foreign call does not. This finds no module itself.
    """

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        spec = PathFinder.find_spec(name) if name == "pyarrow" else None
        if spec and spec.origin and (dlopen := getattr(ctypes.CDLL(None), "dlopen", None)):
            for library in sorted(Path(spec.origin).parent.glob("libarrow*.so.*")):
                if "python" not in library.name and "flight" not in library.name:
                    dlopen(bytes(library), sys.getdlopenflags())
