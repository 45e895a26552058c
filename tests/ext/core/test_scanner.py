import numpy as np
import pytest

from pcstp_cli._ext.core.scanner import scan


def scanned(text):
    values, widths = np.empty(len(text)), np.zeros(text.count("\n") + 1, np.int32)
    return values[: scan(text.encode(), values, widths)].tolist(), widths.tolist()


def test_agrees_with_python():
    rng = np.random.default_rng(1)
    reals = (rng.normal(size=300) * 10.0 ** rng.integers(-20, 20, 300)).tolist()
    words = [
        *map(repr, reals),
        *("9" * digits for digits in range(1, 25)),
        "+1",
        ".5",
        "007",
        "inf",
    ]
    assert scanned(" ".join(words))[0] == [float(word) for word in words]


def test_counts_by_line():
    assert scanned("1 2\n\n\t3;4  5\n6") == ([1, 2, 3, 4, 5, 6], [2, 0, 3, 1])


@pytest.mark.parametrize("word", ["x", "1x", "1-2", "-", "1e", "0x10", "1_0", "1é"])
def test_names_the_line_and_the_word(word):
    with pytest.raises(ValueError, match="1") as caught:
        scanned(f"7\n8 {word} 9")
    assert caught.value.args == (1, word)
