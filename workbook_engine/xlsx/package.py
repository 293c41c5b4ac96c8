"""The zip package of a workbook: its parts, the relationships between them, and what their elements say."""

from __future__ import annotations

import codecs
import encodings.cp437  # noqa: F401  # or `zipfile` would import it while the first workbook opens
import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..formula.records import record
from ..functions.text_units import from_units
from ..model import WorkbookError
from .encryption import decrypt, is_encrypted
from .limits import MAX_UNPACKED_BYTES
from .other_formats import explain_archive, explain_bytes

SPREADSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml."

_PROLOG = re.compile(r"(?:[\s\ufeff]++|<\?.*?\?>|<!--.*?-->)*+", re.S)
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ENCRYPTED = 0x1
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*?encoding=["']([\w.-]+)""")


@record
class Relationship:
    kind: str  # the last word of its type, which strict and transitional files share
    target: str  # a member of the zip, or the address as written if external
    external: bool = False


class Package:
    """Holds the file's bytes, so later changes to the file on disk do not matter."""

    def __init__(self, data: bytes, source: str) -> None:
        self.stored, self.source, self.password = data, source, ""  # as the file has them, encrypted or not
        if is_encrypted(data):
            data, self.password = decrypt(data, source)
        self.data = data
        try:
            self.archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
            raise WorkbookError(f"{source}: {explain_bytes(data)}") from error
        self._relationships: dict[str, dict[str, Relationship]] = {}
        self._members: dict[str, zipfile.ZipInfo] = {}
        for info in self.archive.infolist():
            if self._members.setdefault(_key(info.filename), info).CRC != info.CRC:
                raise self.damaged(f"it has two different parts {info.filename}")
        if sum(info.file_size for info in self.archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _too_large(source)

    @classmethod
    def open(cls, path: Path) -> Package:
        return cls(read_file(path), str(path))

    def damaged(self, problem: object) -> WorkbookError:
        return WorkbookError(f"{self.source}: the workbook is damaged: {problem}")

    def find(self, member: str) -> str | None:
        """The member's name as the zip spells it, if it is there."""
        info = self._members.get(_key(member))
        return info.filename if info else None

    def _info(self, member: str) -> zipfile.ZipInfo:
        if info := self._members.get(_key(member)):
            return info
        raise self.damaged(f"its part {member} is missing")

    def size(self, member: str) -> int:
        return self._info(member).file_size

    def pieces(self, member: str, size: int) -> Iterator[bytes]:
        """Unpacks no more than the zip's directory declares, whatever the data holds."""
        info = self._info(member)
        if info.flag_bits & _ENCRYPTED:
            raise WorkbookError(f"{self.source}: the zip archive has a password. Unpack it, or get a copy without one.")
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged(f"{member} is compressed in a way that Excel does not use. Zip it again with Deflate.")
        try:
            with self.archive.open(info) as stream:
                while piece := stream.read(size):
                    yield piece
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OverflowError, ValueError) as error:
            raise self.damaged(f"{member}: {error}") from error

    def read(self, member: str) -> bytes:
        info = self._info(member)
        data = self._inflated(info, info.file_size + 1)
        if data is not None and len(data) == info.file_size and zlib.crc32(data) == info.CRC:
            return data
        return b"".join(self.pieces(member, info.file_size + 1))

    def start(self, member: str, size: int) -> bytes:
        return self._inflated(self._info(member), size) or next(self.pieces(member, size), b"")

    def _inflated(self, info: zipfile.ZipInfo, most: int) -> bytes | None:
        """In one step. `zipfile` takes several times as long for a small member, but says what is wrong with one."""
        if info.compress_type != zipfile.ZIP_DEFLATED or info.flag_bits & _ENCRYPTED or info.header_offset < 0:
            return None
        with suppress(struct.error, zlib.error, OverflowError):
            signature, name_length, extra_length = _LOCAL_HEADER.unpack_from(self.data, info.header_offset)
            start = info.header_offset + _LOCAL_HEADER.size
            if signature == b"PK\3\4" and self.data[start : start + name_length] == info.orig_filename.encode():
                start += name_length + extra_length
                packed = memoryview(self.data)[start : start + info.compress_size]
                return zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, most)
        return None

    def text(self, member: str) -> str:
        """An XML part, decoded. Document type declarations are refused, and entities with them."""
        data = self.read(member)
        try:
            text = data.decode(_encoding(data)).removeprefix("\ufeff")
        except (UnicodeError, LookupError) as error:
            raise self.damaged(f"{member}: {error}") from error
        if "\0" in text:  # the XML parser would take it for UTF-16
            raise self.damaged(f"{member} is not XML text")
        if (prolog := _PROLOG.match(text)) and text.startswith("<!DOCTYPE", prolog.end()):
            raise WorkbookError(f"{self.source}: {member} has a DOCTYPE, which can declare XML entities; it is refused")
        return text

    def xml(self, member: str) -> Element:
        return self.parse(self.text(member), member)

    def parse(self, text: str, member: str) -> Element:
        try:
            return ElementTree.fromstring(text)
        except ElementTree.ParseError as error:
            raise self.damaged(f"{member}: {error}") from error

    def relationships(self, member: str) -> dict[str, Relationship]:
        """By id; the package's own when `member` is empty."""
        if member not in self._relationships:
            self._relationships[member] = self._read_relationships(member)
        return self._relationships[member]

    def _read_relationships(self, member: str) -> dict[str, Relationship]:
        listing, folder = relationships_part(member), folder_of(member)
        if self.find(listing) is None:
            return {}
        found = {}
        for element in self.xml(listing):
            target, external = element.get("Target", ""), element.get("TargetMode") == "External"
            if not external:
                target = target.replace("\\", "/")
                target = posixpath.normpath(target if target.startswith("/") else f"/{folder}/{target}")
                target = self.find(target) or self.find(unquote(target)) or target.lstrip("/")
            found[element.get("Id", "")] = Relationship(element.get("Type", "").rpartition("/")[2], target, external)
        return found

    def related(self, member: str, kind: str) -> list[str]:
        """The parts of one kind that `member` refers to and that exist."""
        links = self.relationships(member).values()
        return [link.target for link in links if link.kind == kind and not link.external and self.find(link.target)]

    @cached_property
    def may_hold_tables(self) -> bool:
        """Or pivot tables. If not, calculating has no use for the relationships of the sheets."""
        types = "[Content_Types].xml"
        return "table" in "".join(self._members) or not self.find(types) or "able+xml" in self.text(types)

    @cached_property
    def _main_part(self) -> tuple[str, Element]:
        for member in self.related("", "officeDocument"):
            if member.lower().endswith(".xml") and local_name(root := self.xml(member)) == "workbook":
                return member, root
        raise WorkbookError(f"{self.source}: {explain_archive(self.archive.namelist())}")

    @property
    def workbook_part(self) -> str:
        return self._main_part[0]

    @property
    def workbook(self) -> Element:
        return self._main_part[1]

    @cached_property
    def sheet_states(self) -> dict[str, str | None]:
        """Sheets of every kind, in the order in which a name's scope counts them, and how each is hidden."""
        sheets = below(self.workbook, "sheets", "sheet")
        return {unescape_text(sheet.get("name", "")): sheet.get("state") for sheet in sheets}

    @cached_property
    def sheet_parts(self) -> dict[str, str]:
        """The member of each worksheet, by name, in order. Chart sheets and the like are left out."""
        links = self.relationships(self.workbook_part)
        parts, names = {}, set()
        for sheet in below(self.workbook, "sheets", "sheet"):
            name, link = unescape_text(sheet.get("name", "")), links.get(relationship_id(sheet))
            if not name or name.lower() in names:
                raise self.damaged(f"it has two sheets named {name!r}" if name else "one of its sheets has no name")
            names.add(name.lower())
            # A macro module of Excel 95 lives on as a very hidden sheet with no part.
            if link.external if link else sheet.get("state") != "veryHidden":
                raise self.damaged(f"its sheet {name!r} is not in the file")
            if link and link.kind == "worksheet":
                parts[name] = link.target
        if len(set(parts.values())) < len(parts):
            raise self.damaged("two of its sheets are the same part")
        if not parts:
            raise WorkbookError(f"{self.source}: the workbook has no worksheets")
        return parts


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_UNPACKED_BYTES:
            raise _too_large(path)
        return path.read_bytes()
    except OSError as error:
        raise WorkbookError(f"{path}: cannot be read: {error.strerror or error}") from error


def _too_large(source: object) -> WorkbookError:
    return WorkbookError(f"{source}: is larger than the limit of {MAX_UNPACKED_BYTES // 1024**3} GB, unpacked")


def _key(member: str) -> str:
    """Part names ignore case, and some writers use backslashes."""
    return member.replace("\\", "/").lstrip("/").lower()


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data.startswith((b"<\0", b"\0<")):
        return "utf-16-le" if data[0] else "utf-16-be"
    declared = _DECLARED_ENCODING.match(data)
    # .NET declares UTF-16 for XML that it made as a string, whatever the file then gets.
    return "utf-8" if not declared or declared[1].lower() == b"utf-16" else declared[1].decode("ascii")


def folder_of(member: str) -> str:
    return posixpath.dirname(member.replace("\\", "/"))


def relationships_part(member: str) -> str:
    folder, name = posixpath.split(member.replace("\\", "/"))
    return posixpath.join(folder, "_rels", f"{name}.rels")


def relationship_id(element: Element) -> str:
    return next((value for key, value in element.attrib.items() if key.endswith("}id")), "")


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def below(parent: Element, *names: str) -> list[Element]:
    """The descendants along a path of names, in any namespace. `findall` would first have to compile the path."""
    found = [parent]
    for name in names:
        ending = "}" + name
        found = [child for element in found for child in element if child.tag.endswith(ending) or child.tag == name]
    return found


def settings_at(parent: Element, path: str) -> dict[str, str]:
    """The attributes of a descendant, if it is there."""
    return next((element.attrib for element in below(parent, *path.split("/"))), {})


def child_value(parent: Element | None, path: str, default: str | None = None) -> str | None:
    """The `val` of a descendant: None if there is no such element, and `default` if that has no `val`."""
    child = None if parent is None else parent.find("{*}" + path.replace("/", "/{*}"))
    return None if child is None else child.get("val", default)


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def unescape_text(text: str) -> str:
    """Undo `_x000D_`, the file format's spelling of characters that XML cannot hold."""
    if "_x" not in text:
        return text
    return from_units(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text))
