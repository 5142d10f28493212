"""The connection to channel_graph_probe, which calls the C++ algorithms."""
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse


def as_numbers(argument):
    """A matrix becomes its size and its (start, end, count) entries; anything else a flat list."""
    if scipy.sparse.issparse(argument) or np.ndim(argument) == 2:
        matrix = scipy.sparse.coo_matrix(argument)
        entries = np.column_stack([matrix.row, matrix.col, matrix.data])[::-1]
        return [matrix.shape[0], *entries.ravel().tolist()]
    return np.ravel(argument).tolist()


@pytest.fixture(scope="session")
def probe():
    """probe(request, *arguments) gives the results by name; a C++ exception becomes a RuntimeError."""
    program = Path(os.environ["CHANNEL_TEST_BIN_DIR"]) / "channel_graph_probe"
    with subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def call(request, *arguments):
            print(request, len(arguments), file=process.stdin)
            for numbers in map(as_numbers, arguments):
                print(len(numbers), " ".join(map(repr, numbers)), file=process.stdin)
            process.stdin.flush()
            lines = []
            while (line := process.stdout.readline()) != "\n":
                assert line, f"the probe died in {request}"
                lines.append(line.split())
            if lines[-1][0] == "error":
                raise RuntimeError(" ".join(lines[-1][1:]))
            return {name: np.array(values, dtype=float) for name, *values in lines}

        yield call
