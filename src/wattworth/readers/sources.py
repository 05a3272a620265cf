"""From the path that a user gives to the bytes of each file behind it, archives opened."""

import glob
import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from lzma import LZMAError
from pathlib import Path, PurePosixPath

from wattworth import limits
from wattworth.errors import InputError, suggest

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_CLUTTER = {"__macosx", "thumbs.db", "desktop.ini"}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, LZMAError)
_DEEPEST_ARCHIVE = 3
_MOST_FILES = 5_000


@dataclass(frozen=True)
class Source:
    """One file's content. `name` is its path, followed by its name in the archive if it was in one."""

    name: str
    data: bytes
    is_workbook: bool = False


def resolve(path: str | os.PathLike[str]) -> tuple[Path, ...]:
    """Return, sorted, the files that `path` names: itself, all under a folder, or a glob's matches."""
    text = os.fspath(path)
    if not text.strip() or "\x00" in text:
        raise InputError(f"{text!r} is not a path. Give a file, a folder or a pattern such as data/*.zip.")
    place = Path(os.path.expanduser(text))  # noqa: PTH111  (the Path method raises on an unknown user)
    try:
        files = sorted(islice(_files_at(place), _MOST_FILES + 1))
    except OSError as error:
        raise InputError(f"{place} cannot be read: {error.strerror}. Check the path.") from None
    if len(files) > _MOST_FILES:
        raise InputError(f"{place} names more than {_MOST_FILES:,} files. Give a narrower path.")
    if not files:
        raise InputError(f"{place} holds no files. Put the data there, or correct the path.")
    return tuple(files)


def unpack(files: tuple[Path, ...]) -> Iterator[Source]:
    """Yield the content of each file, and of each file inside zips and gzips, within the size limits."""
    unpacker = _Unpacker()
    for file in files:
        yield from unpacker.open(str(file), _read(file), depth=0)


def _files_at(place: Path) -> Iterator[Path]:
    if place.is_dir():
        yield from _files_under(place)
    elif place.is_file():
        yield place
    elif place.exists():
        raise InputError(f"{place} is not an ordinary file. Save the data to a file and give its path.")
    else:
        for match in _matches(place):
            if match.is_dir():
                yield from _files_under(match)
            elif match.is_file():
                yield match


def _files_under(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_clutter(name)]
        files = (Path(parent, name) for name in names if not _is_clutter(name))
        yield from (file for file in files if file.is_file())


def _matches(pattern: Path) -> list[Path]:
    """Expand a glob from its deepest real folder, whose own name may hold brackets."""
    root = next((parent for parent in pattern.parents if parent.is_dir()), Path())
    rest = pattern.relative_to(root)
    if not any(sign in str(rest) for sign in "*?["):
        near = suggest(rest.parts[0], sorted(name.name for name in islice(root.iterdir(), _MOST_FILES)))
        raise InputError(f"{pattern} does not exist. {near if near.endswith('?') else 'Check the path.'}")
    found = glob.iglob(str(rest), root_dir=root, recursive=True)  # noqa: PTH207
    names = [Path(name) for name in islice(found, _MOST_FILES + 1)]
    matches = {root / name for name in names if not any(map(_is_clutter, name.parts))}
    if not matches:
        raise InputError(f"No file matches {pattern}. Check the folder and the pattern.")
    return [match for match in matches if matches.isdisjoint(match.parents)]


def _is_clutter(name: str) -> bool:
    """Hidden files, an open spreadsheet's lock and what file browsers leave behind."""
    return (name.startswith((".", "~$")) and name != "..") or name.casefold() in _CLUTTER


def _read(file: Path) -> bytes:
    try:
        size = file.stat().st_size
        if size > limits.DATA_FILE_BYTES:
            raise InputError(
                f"{file} has {size / 1e6:,.0f} MB; the limit is {limits.DATA_FILE_BYTES / 1e6:,.0f} MB. "
                "Keep only the columns and years that you need."
            )
        return file.read_bytes()
    except OSError as error:
        raise InputError(
            f"{file} cannot be read: {error.strerror}. Close it elsewhere, or copy it."
        ) from None


class _Unpacker:
    """Opens archives, and counts what comes out of them against the limits."""

    def __init__(self) -> None:
        self._bytes = 0
        self._members = 0

    def open(self, name: str, data: bytes, *, depth: int) -> Iterator[Source]:
        if not data.startswith((*_ZIP, _GZIP)):
            yield Source(name, data, is_workbook=data.startswith(_OLD_WORKBOOK))
            return
        if depth >= _DEEPEST_ARCHIVE:
            raise InputError(f"{name} is an archive inside {depth} others. Unpack it first.")
        try:
            if data.startswith(_GZIP):
                yield from self.open(name, self._gunzip(name, data), depth=depth + 1)
            else:
                yield from self._unzip(name, data, depth)
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(
                f"{name} cannot be unpacked ({error}). Download it again, or unpack it yourself."
            ) from None

    def _gunzip(self, name: str, data: bytes) -> bytes:
        # The size that a gzip file states may be false, so measure it before keeping anything.
        size = 0
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while size <= limits.DATA_FILE_BYTES and (block := stream.read(1 << 20)):
                size += len(block)
            self._count(name, [size])
            stream.seek(0)
            return stream.read(size)

    def _unzip(self, name: str, data: bytes, depth: int) -> Iterator[Source]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = sorted(archive.infolist(), key=lambda member: member.filename)
            self._count(name, [member.file_size for member in members])
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                yield Source(name, data, is_workbook=True)
                return
            for member in members:
                parts = PurePosixPath(member.filename).parts
                if parts and not member.is_dir() and not any(map(_is_clutter, parts)):
                    with archive.open(member) as stream:
                        content = stream.read(member.file_size + 1)
                    yield from self.open(f"{name}/{member.filename}", content, depth=depth + 1)

    def _count(self, name: str, sizes: list[int]) -> None:
        self._bytes += sum(sizes)
        self._members += len(sizes)
        if max(sizes, default=0) > limits.DATA_FILE_BYTES or self._bytes > limits.UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to too much: the limits are {limits.DATA_FILE_BYTES / 1e6:,.0f} MB a file "
                f"and {limits.UNPACKED_BYTES / 1e6:,.0f} MB in all. Keep only the files that you need."
            )
        if self._members > _MOST_FILES:
            raise InputError(f"{name} brings the archives to over {_MOST_FILES:,} files. Give fewer.")
