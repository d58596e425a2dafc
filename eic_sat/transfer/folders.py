"""A folder with one file for each block."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from eic_sat.base.file_names import file_name
from eic_sat.base.labels import printable, quoted
from eic_sat.errors import InstanceError

Location = str | os.PathLike[str]


class Folder:
    """Paths for a plan's labels. No two labels are ever given the same file."""

    def __init__(self, path: Location, labels: Iterable[str]) -> None:
        self._root = os.fspath(path)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for label in labels:
            self._alike[_folded(label)].append(label)

    def path(self, label: str) -> str:
        name = file_name(label)
        try:
            os.fsencode(name)
        except UnicodeEncodeError:
            raise InstanceError(
                f"block {quoted(label)} cannot name a file in this locale; set PYTHONUTF8=1"
            ) from None
        for other in self._alike[_folded(label)]:
            if other != label and self._is_alias(name, file_name(other)):
                raise InstanceError(
                    f"{printable(self._root)}: this folder cannot tell block {quoted(label)} "
                    f"from block {quoted(other)}; rename one, or use a case-sensitive disk"
                )
        return os.path.join(self._root, name)

    def _is_alias(self, name: str, other: str) -> bool:
        """Whether `name` reaches the file `other`, as on a disk that ignores letter case."""
        try:
            first, second = (os.lstat(os.path.join(self._root, n)) for n in (name, other))
            return os.path.samestat(first, second) and name not in os.listdir(self._root)
        except OSError:
            return False


def require_folder(path: Location) -> None:
    """Refuse a folder of inputs that is not there."""
    if not os.path.isdir(path):
        cause = "it is not a folder" if os.path.exists(path) else "there is no such folder"
        raise InstanceError(f"{printable(os.fspath(path))}: {cause}")


def _folded(label: str) -> str:
    return unicodedata.normalize("NFD", label).casefold()
