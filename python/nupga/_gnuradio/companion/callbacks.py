"""Writes the callbacks of blocks, while GRC generates a program.

Each function takes the template's `id`, which leads to the block. GRC runs a callback when any
variable changes that it holds as `self.NAME`. It makes that of bare names only, so `code.rate`
would never follow `code`, and it also makes that of a keyword argument's name.
"""

import ast
from typing import Any


def callback(block_id: Any, method: str, *arguments: str) -> str:
    """Return a call of the block's method that logs its error."""
    call = _bound(block_id, f"self.{block_id}.{method}({', '.join(arguments)})")
    return f"with nupga._companion.logged_errors('{block_id}'): {call}"


def remake_callback(block_id: Any) -> str:
    """Return the callback that makes a variable anew, and goes back if a block refuses it."""
    _, _, maker = _block_of(block_id).get_var_make().split(" = ", 2)
    setter = f"self.set_{block_id}"
    guard = f"nupga._companion.logged_errors('{block_id}', {setter}, self.get_{block_id}())"
    return f"with {guard}: {setter}({_bound(block_id, maker)})"


def dependent_callbacks(block_id: Any) -> str:
    """Return, as one callback, those of stock blocks that use an attribute of this variable."""
    name, variables = str(block_id), _variables_near(block_id)
    calls = [
        # GRC does not see a variable behind "(self).", so only this one runs the callback.
        _Binder(variables, set()).text_of(call).replace("self.", "(self).")
        for block in _block_of(block_id).parent_flowgraph.iter_enabled_blocks()
        if not block.key.startswith("nupga_")
        for call in block.get_callbacks()
        if f"{name}." in call and _uses_attribute_of(name, call)
    ]
    if not calls:
        # A definition cannot leave a callback out, but GRC never runs one without variables.
        return f"self.get_{name}()"
    return f"with nupga._companion.logged_errors('{name}'): self.{name}; {'; '.join(calls)}"


def _block_of(block_id: Any) -> Any:
    return block_id._param.parent_block


def _variables_near(block_id: Any) -> set[str]:
    graph = _block_of(block_id).parent_flowgraph
    return {block.name for block in graph.get_variables() + graph.get_parameters()}


def _bound(block_id: Any, statement: str) -> str:
    parameters = _block_of(block_id).params.values()
    integers = {ast.unparse(ast.parse(p.value.strip())) for p in parameters if p.dtype == "int"}
    return _Binder(_variables_near(block_id), integers).text_of(statement)


def _uses_attribute_of(name: str, call: str) -> bool:
    """Say so of a callback that is one expression, as only those can be joined."""
    try:
        nodes = ast.walk(ast.parse(call, mode="eval"))
    except SyntaxError:
        return False
    return any(isinstance(n, ast.Attribute) and ast.unparse(n.value) == name for n in nodes)


class _Binder(ast.NodeTransformer):
    """Puts `self.` before variables, and whole() around the arguments that must be integers."""

    def __init__(self, variables: set[str], integers: set[str]) -> None:
        self._variables = variables
        self._integers = integers

    def text_of(self, statement: str) -> str:
        return ast.unparse(self.visit(ast.parse(statement.strip())))

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Name(f"self.{node.id}") if node.id in self._variables else node

    def visit_keyword(self, node: ast.keyword) -> ast.keyword:
        value = self.visit(node.value)
        if node.arg in self._variables:
            return ast.keyword(None, ast.Dict([ast.Constant(node.arg)], [value]))
        return ast.keyword(node.arg, value)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        for index, argument in enumerate(node.args):
            if ast.unparse(argument) in self._integers and not isinstance(argument, ast.Constant):
                bound = ast.unparse(self.visit(argument))
                node.args[index] = ast.Name(f"nupga._companion.whole({bound})")
        return self.generic_visit(node)
