"""What a row's kind, cause and verdict mean, in sentences."""

from explorer.core import units
from explorer.core.table.table import Table

KIND_MEANINGS = {
    "snp": "one base differs",
    "mnp": "several nearby bases differ",
    "indel": "an insertion or deletion of under 50 bases",
    "tandem": "a base or a stretch is repeated a varying number of times",
    "inversion": "one path is another reversed",
    "structural": "50 bases or more are inserted, deleted or replaced",
    "complex": "several differences",
}
_VERDICTS = {
    "resolved": "Pairs tie its branches to flanks of their own.",
    "persists": "Even with pairs, its branches part and meet again.",
    "unknown": "Too few pairs cross it to tell whether they resolve it.",
}
_SHAPES = {
    "inversion": "A walk from its entrance meets both strands of a sequence.",
    "cycle": "A walk can come back to where it has been.",
    "tip": "A branch in it ends, or starts from nowhere.",
}


def noun(table: Table) -> str:
    """What to call any row of the table."""
    return "site" if table.snarls else "superbubble"


def interpretation(table: Table, row: int) -> list[tuple[str, str]]:
    """What is known of a site, as pairs of a word and the sentence behind it."""
    found = []
    if table.is_snarl(row) and table.shape[row] != table.text("kind", row):
        found.append((f"{table.shape[row]} inside", _SHAPES[table.shape[row]]))
    if kind := table.text("kind", row):
        found.append((kind, f"{KIND_MEANINGS[kind]}."))
    if cause := table.text("cause", row):
        found.append(("cause unknown" if cause == "unknown" else cause, table.text("reason", row)))
    if table.pairing and (verdict := table.text("verdict", row)):
        pairs = units.plural(int(table["pairs"][row]), table.pairing.unit)
        sentence = f"{_VERDICTS[verdict]} Its weakest branch has {pairs}."
        found.append(("verdict unknown" if verdict == "unknown" else verdict, sentence))
    return [(word, text[0].lower() + text[1:]) for word, text in found]
