"""Read and edit XML as text, so that whatever is not edited keeps its bytes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache

from ..formula.lazy_regex import lazy_regex

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
PREFIX = r"(?:[\w.-]+:)?"

_ATTRIBUTES = r"""(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*+"""
_UNSPELLABLE = lazy_regex(
    "[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}[_\0-\x1f\ud800-\udfff\ufffe\uffff])"
)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ENTITY = re.compile(r"&(?:#x([0-9A-Fa-f]+)|#([0-9]+)|(lt|gt|amp|quot|apos));|&")
_NAMED_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_ASIDE = lazy_regex(r"<!--.*?-->|<\?(?!xml\s).*?\?>|<!\[CDATA\[(.*?)\]\]>", re.S)


def escape_xml(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def unescape_xml(text: str) -> str:
    return _ENTITY.sub(_entity, text) if "&" in text else text


def _entity(match: re.Match[str]) -> str:
    if match[0] == "&":
        raise ValueError("a stray & in the XML")
    return _NAMED_ENTITIES[match[3]] if match[3] else chr(int(match[1], 16) if match[1] else int(match[2]))


def escape_text(text: str) -> str:
    """As element content, with the file format's `_x000D_` for the characters that XML cannot hold."""
    return escape_xml(_UNSPELLABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def attributes(text: str) -> dict[str, str]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(text)}


def spell_attributes(values: Mapping[str, object]) -> str:
    """Those that are None are left out."""
    return "".join(f' {name}="{_attribute(value)}"' for name, value in values.items() if value is not None)


def _attribute(value: object) -> str:
    text = escape_text(str(int(value) if isinstance(value, bool) else value))
    return text.replace('"', "&quot;").replace("\n", "_x000a_").replace("\t", "_x0009_")


def tag(name: str, body: str = "", /, **values: object) -> str:
    start = f"<{name}{spell_attributes(values)}"
    return f"{start}>{body}</{name}>" if body else f"{start}/>"


def without_attributes(attributes: str, *names: str) -> str:
    return re.sub(rf"""\s+(?:{"|".join(names)})\s*=\s*(?:"[^"]*"|'[^']*')""", "", attributes)


def without_asides(xml: str) -> str:
    """Drop comments and processing instructions and spell out CDATA, as any of them may look like elements."""
    return _ASIDE.sub(lambda match: escape_xml(match[1] or ""), xml) if "<!" in xml or xml.find("<?", 2) > 0 else xml


@cache
def element_pattern(name: str) -> re.Pattern[str]:
    """Matches an element that does not nest in itself, as the groups prefix, attributes and body."""
    start = rf"<(?P<prefix>{PREFIX}){name}(?P<attributes>{_ATTRIBUTES})\s*"
    return re.compile(rf"{start}(?:/>|>(?P<body>.*?)</(?P=prefix){name}\s*>)", re.S)


def root_prefix(xml: str) -> str:
    match = re.search(rf"<({PREFIX})\w", xml)
    return match[1] if match else ""


def prefixed(fragment: str, prefix: str) -> str:
    """Give the prefix to each element that has none."""
    return re.sub(r"<(/?)(?=\w+[\s/>])", rf"<\1{prefix}", fragment) if prefix else fragment


def set_attributes(xml: str, name: str, /, **values: object) -> str:
    """Change the first element of this name. None removes an attribute."""
    match = re.search(rf"<{PREFIX}{name}(?=[\s/>])({_ATTRIBUTES})", xml)
    if match is None:
        return xml
    attributes = without_attributes(match[1], *values) + spell_attributes(values)
    return xml[: match.start(1)] + attributes + xml[match.end(1) :]


def append_child(xml: str, parent: re.Match[str], child: str) -> str:
    """Add to an element that `element_pattern` found, and to its `count` if it has one."""
    name = re.split(r"[\s/>]", parent[0][1:], maxsplit=1)[0]
    attributes = re.sub(r"""(?<=\scount=["'])\d+""", lambda count: str(int(count[0]) + 1), parent["attributes"])
    body = (parent["body"] or "") + prefixed(child, parent["prefix"])
    return f"{xml[: parent.start()]}<{name}{attributes}>{body}</{name}>{xml[parent.end() :]}"


def recounted(xml: str, name: str, child: str) -> str:
    """Make the `count` of each such list true, and drop a list that holds no `child`."""

    def counted(match: re.Match[str]) -> str:
        number = len(element_pattern(child).findall(match["body"] or ""))
        has_count = "count" in attributes(match["attributes"])
        return "" if not number else set_attributes(match[0], name, count=number) if has_count else match[0]

    return element_pattern(name).sub(counted, xml)


def append_to(xml: str, name: str, child: str) -> str:
    parent = element_pattern(name).search(xml)
    if parent is None:
        raise ValueError(f"it has no {name} element")
    return append_child(xml, parent, child)


def ensure_element(xml: str, name: str, after: Iterable[str]) -> str:
    """Add an empty element unless it is there. `after` names all that the schema puts before it."""
    if element_pattern(name).search(xml):
        return xml
    position = max(match.end() for earlier in after for match in element_pattern(earlier).finditer(xml))
    return f"{xml[:position]}<{root_prefix(xml)}{name}/>{xml[position:]}"
