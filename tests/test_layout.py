"""Each folder imports only those below it."""

import re
from pathlib import Path

import pytest

import symssc

PACKAGE = Path(symssc.__file__).parent
# From the top. Folders in one row do not import each other.
LAYERS = [
    {"_cli"},
    {"_compare", "cpmpy", "_incremental"},
    {"_reports"},
    {"_api"},
    {"_optimisation"},
    {"_portfolio", "_model_counting", "_export", "generators"},
    {"_stable_sets", "_recovery"},
    {"_symmetry"},
    {"_search", "_cutting_planes"},
    {"_xor"},
    {"_encodings", "_checker"},
    {"_proofs"},
    {"_backends"},
    {"_scheduling"},
    {"_files"},
    {"_terms"},
    {"_kernel", "_checker_kernel", "_export_kernel"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}


def test_every_module_has_a_folder():
    assert {path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")} <= {
        *DEPTH,
        "__init__.py",
        "__main__.py",
    }


@pytest.mark.parametrize("folder", sorted(DEPTH.keys() - LAYERS[-1]))
def test_imports_go_down(folder):
    paths = list((PACKAGE / folder).rglob("*.py"))
    assert paths
    for path in paths:
        imported = re.findall(
            r"^ *(?:from|import) symssc(?:\.| import )(\w+)", path.read_text(), re.M
        )
        upward = {n for n in imported if n != folder and DEPTH.get(n, len(LAYERS)) <= DEPTH[folder]}
        assert not upward, path
