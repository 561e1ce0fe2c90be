import ast
import re
from pathlib import Path

from rtbci import training
from rtbci.decoding.model import Verdict
from rtbci.training.advice import Remedy, remedies, remedy_for


def test_every_piece_of_advice_that_a_verdict_can_hold_has_its_remedy():
    sources = [Path(training.__file__).with_name(f"{name}.py") for name in ("verdict", "plan")]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    orders = [text for text in texts if re.match(r"(Try|Record|Refit|Use|Check) (?!that `)", text)]
    assert len(orders) > 5 and not [text for text in orders if not remedy_for(text + "left")]


def test_the_advice_of_the_first_release_is_understood():
    details = (
        "Works: left (80%).",
        "Try fewer classes: leave out forward.",
        "Refit C3: far noisier.",
        "Refit Cz.",
    )
    found = remedies(Verdict("practice", "Practice only.", details))
    assert found == [Remedy("practise"), Remedy("leave_out_class", "forward"), Remedy("electrodes")]
