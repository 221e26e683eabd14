"""Fixtures for every test."""

import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from symstat.cli.main import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status in (0, 1), self.err
        return json.loads(self.out)


@pytest.fixture(scope="session")
def cases():
    """The folder of reference models."""
    return Path(__file__).parent / "cases"


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: cli("solve", path, "--json")."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        result = Run(status, *capsys.readouterr())
        assert "internal error" not in result.err, result.err
        return result

    return run
