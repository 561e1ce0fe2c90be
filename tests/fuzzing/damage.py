"""Seeded damage to bytes, and to the values in JSON."""

_PIECES = (
    *(b"", b"\n", b"\0", b"\xff" * 8, b"\xff\xff\xff\x7f", b"-1", b"0", b"nan", b"inf", b"1e308", b"9" * 30),
    *(b'"', b",", b";", b"\t", b"=", b"(", b"[", b"."),
)
_VALUES = (None, True, -1, 0, 0.5, 3, 10**6, 10**30, 1e308, float("nan"), "", "left", "x" * 300, [], [[]], {})


def damaged_bytes(content, random):
    for _ in range(random.randint(1, 4)):
        # Headers and tails hold most of the structure.
        place = random.choice([random.randrange(1300), -random.randrange(300), random.randrange(10**6)])
        place %= max(1, len(content))
        piece = random.choice(_PIECES) if random.random() < 0.7 else random.randbytes(random.randint(1, 4))
        skip = random.choice([len(piece), len(piece), len(piece), 0, 7, len(content)])
        content = content[:place] + piece + content[place + skip :]
    return content


def damage_json(value, random):
    """Replace or remove one item, anywhere in a table or list."""
    key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if value[key] and isinstance(value[key], dict | list) and random.random() < 0.85:
        damage_json(value[key], random)
    elif random.random() < 0.2:
        del value[key]
    else:
        value[key] = random.choice(_VALUES)
