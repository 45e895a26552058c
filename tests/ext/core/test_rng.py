from collections import Counter

from pcstp_cli._ext.core.rng import Random

MASK = 2**64 - 1


def splitmix64(state):
    while True:
        state = z = (state + 0x9E3779B97F4A7C15) & MASK
        z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & MASK
        z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & MASK
        yield z ^ (z >> 31)


def test_the_stream_is_splitmix64_from_a_scrambled_seed():
    assert next(splitmix64(0)) == 0xE220A8397B1DCDAF  # the reference implementation's first value
    for seed in (0, 1, MASK):
        random, expected = Random(seed), splitmix64(next(splitmix64(seed)))
        assert random.seed() == next(expected)
        assert random.uniform() == (next(expected) >> 11) / 2**53
        assert random.below(1000) == (next(expected) >> 32) * 1000 >> 32


def test_below_covers_its_range_evenly():
    random = Random(1)
    counts = Counter(random.below(5) for _ in range(5000))
    assert sorted(counts) == [0, 1, 2, 3, 4]
    assert all(900 < count < 1100 for count in counts.values())


def test_every_permutation_is_equally_likely():
    random = Random(2)
    counts = Counter(tuple(random.permutation(3)) for _ in range(6000))
    assert all(sorted(order) == [0, 1, 2] for order in counts)
    assert len(counts) == 6
    assert all(900 < count < 1100 for count in counts.values())
