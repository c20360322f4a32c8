"""Mutates each function and constant of `rounding/` once, and lists what the tests do not notice.

`python tests/rounding/mutate.py [NAME ...]` leaves the files alone. It changes a module as it is
imported, and gives the kernels that can reach the change other names, so that only they are
compiled.
"""

import ast
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec
from pathlib import Path

FOLDER = Path(find_spec("derand").origin).parent / "rounding"
TESTS = Path(__file__).parent

#: A mutant that takes longer has hung, which counts as noticed.
SECONDS = 90

SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.BitXor: ast.BitOr,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}

#: The tests that are likeliest to notice a change in a module come first.
FIRST = {
    "test_defective.py": "linial batched_greedy defective classes",
    "test_list_coloring.py": "list_coloring partial_coloring",
    "test_rounds.py": "edge_sampling independent_classes",
    "test_paper_method.py": "records",
}


def targets(tree):
    """The functions, and the constants that are worked out from numbers alone."""
    for node in tree.body:
        for inner in node.body if isinstance(node, ast.ClassDef) else [node]:
            if isinstance(inner, ast.FunctionDef):
                yield inner.name, inner
        is_number = isinstance(node, ast.Assign) and not any(
            isinstance(part, ast.Name | ast.Call) for part in ast.walk(node.value)
        )
        if is_number and isinstance(node.value, ast.Tuple):
            yield from zip((name.id for name in node.targets[0].elts), node.value.elts, strict=True)
        elif is_number:
            yield node.targets[0].id, node.value


class Shrink(ast.NodeTransformer):
    """A fraction all but vanishes, and a whole number becomes four times as large and one more."""

    def __init__(self, target):
        self.target = target

    def visit(self, node):
        if node is not self.target:
            return self.generic_visit(node)
        value = eval(ast.unparse(node))
        return ast.Constant(value * 1e-12 if isinstance(value, float) else 4 * value + 1)


def mutate(tree, name):
    """A function has its last operator swapped; failing that, its last statement left out."""
    node = dict(targets(tree))[name]
    if not isinstance(node, ast.FunctionDef):
        return Shrink(node).visit(tree)
    for part in reversed([part for statement in node.body for part in ast.walk(statement)]):
        if isinstance(part, ast.BinOp | ast.AugAssign) and type(part.op) in SWAPS:
            part.op = SWAPS[type(part.op)]()
            return tree
        if isinstance(part, ast.Compare) and type(part.ops[0]) in SWAPS:
            part.ops[0] = SWAPS[type(part.ops[0])]()
            return tree
    node.body[-1] = ast.Pass()
    return tree


def names_that_reach(name):
    nodes = [
        node for file in FOLDER.glob("*.py") for node in ast.parse(file.read_text("utf-8")).body
    ]
    reaching, before = {name}, set()
    while reaching != before:
        before = set(reaching)
        for node in nodes:
            used = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
            if used & reaching and isinstance(node, ast.FunctionDef):
                reaching.add(node.name)
            elif used & reaching and isinstance(node, ast.Assign):
                # Bodies that are joined into one kernel are cached under the first one's name.
                reaching |= {name for name in used if name.startswith("_")}
                reaching |= {
                    part.id for part in ast.walk(node.targets[0]) if isinstance(part, ast.Name)
                }
    return reaching


def pytest_load_initial_conftests():
    """This file is also the plug-in that applies the mutation."""
    module, name = os.environ["MUTANT"].split(".")
    os.environ["NUMBA_NUM_THREADS"] = "8"
    get_code, reaching = SourceFileLoader.get_code, names_that_reach(name)

    def mutated_code(loader, fullname):
        if fullname != f"derand.rounding.{module}":
            return get_code(loader, fullname)
        tree = mutate(ast.parse(Path(loader.path).read_text("utf-8")), name)
        return compile(ast.fix_missing_locations(tree), loader.path, "exec")

    SourceFileLoader.get_code = mutated_code
    from derand.parallel import compiler

    instantiate = compiler.instantiate

    def renamed(template, owner, **names):
        copy = instantiate(template, owner, **names)
        if owner.__name__ in reaching and owner.__module__.startswith("derand.rounding"):
            copy.__qualname__ += f"_mutant_{module}_{name}"
        return copy

    compiler.instantiate = renamed


def survives(mutant):
    module = mutant.split(".")[0]
    first = next(
        (file for file, owners in FIRST.items() if module in owners.split()), "test_hitting.py"
    )
    files = sorted(
        TESTS.glob("test_*.py"),
        key=lambda file: (file.name != "test_parts.py", file.name != first, file.name),
    )
    command = [sys.executable, "-m", "pytest", "-xq", "-p", "mutate", "-m", "not slow", *files]
    path = os.pathsep.join([str(TESTS), os.environ.get("PYTHONPATH", "")])
    settings = {"MUTANT": mutant, "PYTHONPATH": path, "DERAND_EXAMPLES": "10"}
    try:
        run = subprocess.run(
            command, env=os.environ | settings, capture_output=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        print(mutant, "hangs", flush=True)
        return False
    print(mutant, "is noticed" if run.returncode else "SURVIVES", flush=True)
    return not run.returncode


if __name__ == "__main__":
    mutants = sys.argv[1:] or [
        f"{file.stem}.{name}"
        for file in sorted(FOLDER.glob("*.py"))
        for name, _ in targets(ast.parse(file.read_text("utf-8")))
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        print(sum(pool.map(survives, mutants)), "of", len(mutants), "survive")
