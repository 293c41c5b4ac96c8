"""Formula text to tree. It reads both the spelling in files and the one that Excel shows."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from .address import column_number
from .lazy_regex import lazy_regex
from .lexer import FormulaSyntaxError, Token, tokenize
from .parameters import bind_parameters, mark_callback, marked_parameter
from .printer import qualifier_text
from .structured import parse_structured
from .syntax import (
    AT_PRECEDENCE,
    CALLBACK_POSITION,
    FILE_PREFIX,
    OPERATOR_FUNCTIONS,
    PERCENT_PRECEDENCE,
    SIGN_PRECEDENCE,
)
from .tree import (
    ArrayLiteral,
    Binary,
    Boolean,
    Call,
    Coordinate,
    Error,
    Invoke,
    Literal,
    Missing,
    Name,
    Node,
    Number,
    Reference,
    Span,
    Text,
    Unary,
    Unreadable,
    depth,
)

MAX_NESTING = 130  # Excel allows 64 levels of functions; brackets and operators come on top
MAX_LENGTH = 65_536  # Excel allows 8,192 characters; the prefixes in a file come on top

_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
_QUALIFIER = re.compile(r"(?:(.*)\[([^\]]*)\])?([^:]*)(?::(.*))?", re.S)
_QUOTED = re.compile(r"'((?:[^']|'')++)'")
_FILE_NAME = lazy_regex(r"(?i)[\\/]|\.xl[a-z]{1,2}$")
_NEWER_PREFIX = re.compile(r"(?i)^(?:_xlfn\.|_xlws\.)+")
_OPERATOR_OF_FUNCTION = {name: operator for operator, name in OPERATOR_FUNCTIONS.items()}


def parse(text: str, row: int = 1, column: int = 1) -> Node:
    """Parse the formula of the given cell; the leading `=` is optional."""
    if len(text) > MAX_LENGTH:
        raise FormulaSyntaxError(f"the formula is longer than {MAX_LENGTH:,} characters")
    return _Parser(text.removeprefix("="), row, column).formula()


def parse_or_unreadable(text: str, row: int = 1, column: int = 1) -> Node:
    """One formula that cannot be read must not keep the rest of a workbook from loading."""
    try:
        return parse(text, row, column)
    except FormulaSyntaxError as error:
        return Unreadable(text, str(error))


class _Parser:
    def __init__(self, text: str, row: int, column: int) -> None:
        self.tokens = tokenize(text)
        self.index = 0
        self.row, self.column = row, column
        self.depth = 0
        self.last_bracketed: Node | None = None

    def formula(self) -> Node:
        tree = self.expression(0, unions=True)
        self.expect("end")
        if tree is self.last_bracketed and isinstance(tree, Binary) and tree.operator in ("+", "-"):
            tree = Unary("()", tree)
        self.check_depth(tree)
        return tree

    def check_depth(self, tree: Node) -> None:
        """`%`, `#` and calls after an operand deepen the tree without any recursion in the parser."""
        if len(self.tokens) > MAX_NESTING and depth(tree) > MAX_NESTING:
            raise _too_deep()

    def take(self) -> Token:
        token = self.tokens[self.index]
        if token.kind == "end":
            raise FormulaSyntaxError("the formula ends too soon")
        self.index += 1
        return token

    def accept(self, kind: str) -> bool:
        if self.tokens[self.index].kind != kind:
            return False
        self.index += 1
        return True

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            self.take()
            raise self.unexpected()

    def unexpected(self) -> FormulaSyntaxError:
        """About the token that was last taken."""
        *earlier, token = self.tokens[: self.index]
        position = sum(other.length for other in earlier) + len(token.gap)
        return FormulaSyntaxError(f"unexpected {token.text!r} at character {position + 1} of the formula")

    def expression(self, floor: int, unions: bool) -> Node:
        """Operators that bind more tightly than `floor`. A comma is a union only outside argument lists."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise _too_deep()
        tree = self.operand(unions)
        while True:
            token = self.tokens[self.index]
            if token.precedence > floor and (unions or token.kind != ","):
                if token.operator != " ":
                    self.index += 1
                tree = Binary(token.operator, tree, self.expression(token.precedence, unions))
            elif token.kind == "%" and floor < PERCENT_PRECEDENCE:
                self.index += 1
                tree = Unary("%", tree)
            else:
                self.depth -= 1
                return tree

    def operand(self, unions: bool) -> Node:
        token = self.take()
        tree: Node
        if token.kind == "area":
            tree = self.reference(token.text)
        elif token.kind in ("-", "+"):
            operand = self.expression(SIGN_PRECEDENCE, unions)
            if token.kind == "-" and isinstance(operand, Number) and operand.value > 0:
                return Number(-operand.value)
            return Unary(token.kind, operand)
        elif token.kind == "@":
            return Unary("@", self.expression(AT_PRECEDENCE, unions))
        else:
            tree = self.primary(token)
        while (following := self.tokens[self.index]).kind in ("#", "(") and not following.gap:
            self.index += 1
            tree = Unary("#", tree) if following.kind == "#" else Invoke(tree, self.arguments())
        return tree

    def primary(self, token: Token) -> Node:
        match token.kind:
            case "function":
                return self.call(token.text[:-1])
            case "(":
                tree = self.last_bracketed = self.expression(0, unions=True)
                self.expect(")")
                return tree
            case "sheet":
                return self.qualified(token.text[:-1])
            case "table":
                return parse_structured(token.text, None)
            case "{":
                return self.array()
            case "word" if token.text.upper() not in ("TRUE", "FALSE"):
                return marked_parameter(token.text) or Name(token.text)
        return self.literal(token)

    def literal(self, token: Token) -> Literal:
        match token.kind:
            case "number" if _fits(token.text):
                return Number(float(token.text))
            case "text":
                return Text(token.text[1:-1].replace('""', '"'))
            case "word" if token.text.upper() in ("TRUE", "FALSE"):
                return Boolean(token.text.upper() == "TRUE")
            case "error":
                # A reference to a deleted sheet keeps its address: #REF!A1.
                code, following = token.text.upper(), self.tokens[self.index]
                if code == "#REF!" and following.kind in ("area", "error", "word") and not following.gap:
                    self.take()
                return Error(code)
        raise self.unexpected()

    def qualified(self, qualifier: str) -> Node:
        book, sheet, last_sheet = _qualifier(qualifier)
        token = self.take()
        if book == "" or (last_sheet is not None and not (sheet and last_sheet and token.kind in ("area", "error"))):
            raise FormulaSyntaxError(f"cannot tell what {qualifier}!{token.text} means")
        match token.kind:
            case "area":
                return self.reference(token.text, sheet, last_sheet, book)
            case "word":
                return Name(token.text, sheet, book)
            case "function":
                return Invoke(Name(token.text[:-1], sheet, book), self.arguments())
            # A table's name is enough to tell its sheet, but not its workbook.
            case "table" if token.text[0] != "[" and not _FILE_NAME.search(sheet or ""):
                return parse_structured(token.text, book)
            case "error":
                return Error(token.text.upper(), qualifier_text(book, sheet, last_sheet))
        raise self.unexpected()

    def reference(
        self, address: str, sheet: str | None = None, last_sheet: str | None = None, book: str | None = None
    ) -> Reference:
        rows, columns = _spans(address, self.row, self.column)
        return Reference(rows, columns, ":" not in address, sheet, last_sheet, book)

    def call(self, written: str) -> Node:
        arguments = self.arguments()
        if parameter := marked_parameter(written):
            return Invoke(parameter, arguments)
        if written.startswith("_") and (bare := _NEWER_PREFIX.sub("", written)).upper() in FILE_PREFIX:
            written = bare
        name = written.upper()
        if name in _OPERATOR_OF_FUNCTION and len(arguments) == 1:
            return Unary(_OPERATOR_OF_FUNCTION[name], arguments[0])
        if name in ("LET", "LAMBDA"):
            self.check_depth(Call(name, arguments))
            arguments = bind_parameters(name, arguments)
        elif name in CALLBACK_POSITION:
            arguments = mark_callback(arguments, CALLBACK_POSITION[name])
        return Call(name, arguments, "" if written == name or name in FILE_PREFIX else written)

    def arguments(self) -> tuple[Node, ...]:
        if self.accept(")"):
            return ()
        found: list[Node] = []
        while True:
            empty = self.tokens[self.index].kind in (",", ")")
            found.append(Missing() if empty else self.expression(0, unions=False))
            if not self.accept(","):
                self.expect(")")
                return tuple(found)

    def array(self) -> ArrayLiteral:
        rows: list[list[Literal]] = [[]]
        while True:
            negative = self.accept("-")
            signed = negative or self.accept("+")
            item = self.literal(self.take())
            if signed:
                if not isinstance(item, Number):
                    raise self.unexpected()
                item = Number(0.0 - item.value) if negative else item
            rows[-1].append(item)
            if self.accept(";"):
                rows.append([])
            elif not self.accept(","):
                self.expect("}")
                break
        if len({len(row) for row in rows}) > 1:
            raise FormulaSyntaxError("the rows of an array constant differ in length")
        return ArrayLiteral(tuple(map(tuple, rows)))


@lru_cache(maxsize=64)
def _qualifier(text: str) -> tuple[str | None, str | None, str | None]:
    """The book, the sheet and the last sheet."""
    if text.startswith("'"):  # LibreOffice quotes the ends of a 3-D reference apart
        text = _QUOTED.sub(lambda quoted: quoted[1].replace("''", "'"), text)
    parts = _QUALIFIER.fullmatch(text)
    assert parts is not None  # every group is optional
    return None if parts[2] is None else parts[1] + parts[2], parts[3] or None, parts[4]


@lru_cache(maxsize=64)
def _spans(address: str, row: int, column: int) -> tuple[Span | None, Span | None]:
    rows, columns = [], []
    for corner in address.split(":"):
        parts = _CORNER.fullmatch(corner)
        assert parts is not None  # the lexer matched it
        if parts[2]:
            columns.append(Coordinate(column_number(parts[2]) - (0 if parts[1] else column), bool(parts[1])))
        if parts[4]:
            rows.append(Coordinate(int(parts[4]) - (0 if parts[3] else row), bool(parts[3])))
    return (rows[0], rows[-1]) if rows else None, (columns[0], columns[-1]) if columns else None


def _fits(number: str) -> bool:
    """Neither too large for a float, nor so small that it would become 0."""
    value = float(number)
    return math.isfinite(value) and (value != 0 or not number.upper().partition("E")[0].strip("0."))


def _too_deep() -> FormulaSyntaxError:
    return FormulaSyntaxError(f"the formula is nested more than {MAX_NESTING} levels deep")
