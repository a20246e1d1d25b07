"""Each tolerance has a name and a reason."""

import ast
import re

from tests.helpers import ROOT

SOURCES = {path: path.read_text("utf-8") for path in sorted(ROOT.glob("pipenet/**/*.py"))}


def small_numbers(node, text):
    """Those written like 1e-9."""
    numbers = [n for n in ast.walk(node) if isinstance(n, ast.Constant) and isinstance(n.value, float)]
    return [
        n
        for n in numbers
        if re.search("e-", text.split("\n")[n.lineno - 1].encode()[n.col_offset : n.end_col_offset].decode())
    ]


def test_no_function_holds_a_nameless_one():
    found = [
        f"{path.name}: {function.name}"
        for path, text in SOURCES.items()
        for function in ast.walk(ast.parse(text))
        if isinstance(function, ast.FunctionDef) and small_numbers(function, text)
    ]
    assert found == []


def test_each_named_one_is_followed_by_its_reason():
    named, unexplained = 0, []
    for path, text in SOURCES.items():
        body = ast.parse(text).body
        for line, after in zip(body, [*body[1:], None]):
            is_number = isinstance(line, ast.Assign) and not isinstance(
                line.value, ast.Dict | ast.Call | ast.BinOp
            )
            if is_number and small_numbers(line, text):
                named += 1
                if not isinstance(after, ast.Expr):
                    unexplained.append(f"{path.name}: {ast.unparse(line)}")
    assert named > 50
    assert unexplained == []
