"""Public names are promised for good: a line of public-names.txt may be added, but never changed.

A signature that gains an optional argument gets a second line. Run this file to list the new lines.
"""

import inspect
import re
from pathlib import Path

import yaml
from gnuradio import nupga
from gnuradio.nupga._cli.main import _make_parser

ROOT = Path(__file__).parents[2]
SCHEDULER_HOOKS = {"work", "general_work", "start", "stop", "forecast"}
SCHEDULER_HOOKS |= {"set_max_output_buffer", "set_max_noutput_items"}
PINNED = Path(__file__).with_name("public-names.txt").read_text().splitlines()


def arguments_of(function):
    """Return names and defaults, without types."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        # pybind11 gives a signature only as the first line of the docstring.
        native = function.__init__ if inspect.isclass(function) else function
        text = re.search(r"\((.*)\) ->", native.__doc__)[1]
        text = re.sub(r": [^=,]+?( = |(?=,|$))", lambda match: match[1].strip(), text)
    else:
        plain = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
        text = str(inspect.Signature(plain))[1:-1]
    return "(" + re.sub(r"^self(, )?", "", text) + ")"


def python_names():
    for name in dir(nupga):
        if name.startswith("_"):
            continue
        value = getattr(nupga, name)
        yield f"nupga.{name}{arguments_of(value)}"
        if inspect.isclass(value):
            own = [base for base in value.__mro__ if base.__module__.startswith("gnuradio.nupga")]
            members = {m for base in own for m in (*vars(base), *inspect.get_annotations(base))}
            for member in sorted(m for m in members if m[0] != "_" and m not in SCHEDULER_HOOKS):
                method = getattr(value, member, None)
                yield f"nupga.{name}.{member}{arguments_of(method) if callable(method) else ''}"


def command_flags():
    commands = next(a.choices for a in _make_parser()._actions if isinstance(a.choices, dict))
    for name, parser in commands.items():
        yield from (f"nupga {name} {flag}" for flag in sorted(parser._option_string_actions))


def grc_parameters():
    for path in sorted(ROOT.glob("grc/*.block.yml")):
        block = yaml.safe_load(path.read_text())
        yield from (f"grc {block['id']} {entry['id']}" for entry in block["parameters"])


def public_names():
    return [*python_names(), *command_flags(), *grc_parameters()]


def test_the_public_names_are_the_released_ones():
    present = set(public_names())
    assert present - set(PINNED) == set()
    assert [
        old for old in set(PINNED) - present if not any(serves(new, old) for new in present)
    ] == []


def serves(new, old):
    """Say whether every call of an old signature still means the same."""
    if "(" not in old or new.partition("(")[0] != old.partition("(")[0]:
        return False
    now, then = (parameters_of(line) for line in (new, old))
    places = [name for name, p in then.items() if p.kind != p.KEYWORD_ONLY]
    return (
        [name for name, p in now.items() if p.kind != p.KEYWORD_ONLY][: len(places)] == places
        and all(
            name in now and p.default in (p.empty, now[name].default) for name, p in then.items()
        )
        and all(name in then or p.default is not p.empty for name, p in now.items())
    )


def parameters_of(line):
    lambda_ = eval(f"lambda {line[line.index('(') + 1 : -1]}: 0", {"Link": nupga.Link})
    return inspect.signature(lambda_).parameters


def test_a_signature_may_only_grow():
    old = "f(a, b=1, *, c=2)"
    assert serves("f(a=0, b=1, d=3, *, e=4, c=2)", old)
    for broken in (
        "f(a, b=2, *, c=2)",
        "f(a, d=3, b=1, *, c=2)",
        "f(a, b=1)",
        "f(a, b=1, *, c=2, e)",
    ):
        assert not serves(broken, old)


def test_the_reference_names_every_export():
    assert set(nupga.__all__) == {"__version__"} | {n for n in dir(nupga) if n[0] != "_"}
    words = set(re.findall(r"\w+", (ROOT / "docs/reference/python.md").read_text()))
    assert set(nupga.__all__) - words == set()


if __name__ == "__main__":
    print(*(name for name in public_names() if name not in PINNED), sep="\n")
