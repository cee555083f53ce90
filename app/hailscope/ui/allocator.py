"""Telling glibc's allocator how a radar program uses memory. Other systems are left as they are."""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
"""The numbers of mallopt's parameters, from malloc.h."""


def reuse_freed_memory() -> None:
    """For a program to call before it starts any thread. A library must not: it holds for the whole process."""
    if sys.platform != "linux" or not (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        return
    # By default each thread has a heap of its own, and the room that one worker's volumes leave is lost to the others.
    mallopt(_ARENA_MAX, 1)
    # An array of a few megabytes would be fetched from the system afresh for every frame, a page fault at a time.
    mallopt(_MMAP_THRESHOLD, 32 * 2**20)
    mallopt(_TRIM_THRESHOLD, 64 * 2**20)
