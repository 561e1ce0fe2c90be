from rtbci.signals.errors import listing


def test_a_name_from_a_file_cannot_break_a_line_or_steer_the_terminal():
    assert listing(["C\n3", "\x1b[2J", "Zoë µV"]) == r"C\n3, \x1b[2J, Zoë µV"
