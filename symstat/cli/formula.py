"""List or search the catalogue, or derive one of its formulas."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.api.catalogue import formula, formulas, index_text, is_formula
from symstat.cli.options import add_common, assignments, json_text, present
from symstat.core.errors import InputError
from symstat.core.text.document import FORMAT

EXAMPLES = (
    "symstat formula",
    "symstat formula carry-over pinned",
    "symstat formula strut.alpha --set a=2 --set l=4 --report alpha.pdf",
    "symstat formula fixed_end.table --report table.pdf",
    "symstat formula fixed_end.table --set 'q=q_0*sin(pi*x/l)'",
    "symstat formula alignment.sway --set G_A=1 --set G_B=2",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="NAME", help="an entry's name, or words to search for")
    add_common(parser, "set", "json", "report")
    parser.add_argument("--working", action="store_true", help="print the whole derivation")


def run(arguments: Namespace) -> int:
    words = " ".join(arguments.words).strip()
    if is_formula(words) or not (titles := formulas(words)):
        result = formula(words, assignments(arguments.set))
        present(arguments, result.to_dict, lambda: result.to_text(working=arguments.working), result.report)
    elif arguments.set or arguments.report or arguments.working:
        first = next(iter(titles))
        raise InputError(f"--set, --report and --working need one entry's full name, such as {first}.")
    elif arguments.json:
        entries = [{"name": name, "title": title} for name, title in titles.items()]
        print(json_text({"format": FORMAT, "formulas": entries}))
    else:
        print(index_text(words))
        print("'symstat formula NAME' derives one; 'symstat formula WORDS' searches.")
    return 0
