"""Where the bundled files are."""

from pathlib import Path


def resource_path(*parts: str) -> Path:
    """A bundled file or folder: inside the package when installed, beside ``app/`` in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "resources"
    root = installed if installed.is_dir() else package.parents[1] / "resources"
    return root.joinpath(*parts)
