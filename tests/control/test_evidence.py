from rtbci.control.evidence import Evidence, OperatingPoint

CLASSES = ("left", "right", "stop")


def commands(point, estimates):
    evidence = Evidence(CLASSES, point, 1 / 16)
    return [evidence.update(estimate)[0] for estimate in estimates]


def test_certainty_takes_the_time_constant_to_become_a_command():
    # 1 - exp(-t / 0.6) passes 0.8 at 0.97 s, in the sixteenth hop.
    assert commands(OperatingPoint(0.6, 0.8, 0.65), [(1, 0, 0)] * 20).index("left") == 15


def test_hysteresis():
    shares = [0.7, 0.85, 0.7, 0.6, 0.7]
    given = commands(OperatingPoint(0, 0.8, 0.65), [(share, 0, 1 - share) for share in shares])
    assert given == ["stop", "left", "left", "stop", "stop"]


def test_one_movement_can_follow_another():
    given = commands(OperatingPoint(0.3, rivalry=0.03), [(0.99, 0.01, 0)] * 20 + [(0.01, 0.99, 0)] * 20)
    assert (given[19], given[-1]) == ("left", "right")


def test_with_little_rivalry_doubt_about_the_direction_does_not_hold_back():
    doubt = [(0.6, 0.38, 0.02)] * 60
    assert commands(OperatingPoint(rivalry=1), doubt)[-1] == "stop"
    assert commands(OperatingPoint(rivalry=0.03), doubt)[-1] == "left"


def test_stop_is_decoded_only_when_it_leads():
    evidence = Evidence(CLASSES, OperatingPoint(0), 1 / 16)
    assert evidence.update((0.1, 0.1, 0.8)) == ("stop", 0.8, "decoded")
    assert evidence.update((0.6, 0.2, 0.2))[::2] == ("stop", "uncertain")


def test_a_margin_waits_until_a_slight_lead_has_added_up():
    eager, careful = (OperatingPoint(0.3, rivalry=0.03, margin=margin) for margin in (0, 1))
    slight, even = [(0.6, 0.38, 0.02)] * 160, [(0.5, 0.48, 0.02)] * 160
    assert commands(eager, slight).index("left") < 16 < 40 < commands(careful, slight).index("left")
    assert set(commands(careful, even)) == {"stop"}


def test_a_long_movement_does_not_delay_a_change_of_mind():
    point, left, right = OperatingPoint(0.3, rivalry=0.03, margin=1), (0.99, 0.01, 0), (0.01, 0.99, 0)
    assert commands(point, [left] * 500 + [right] * 24)[-1] == "right"


def test_a_movement_that_is_left_out_gives_neither_itself_nor_another():
    point = OperatingPoint(0.3, rivalry=0.03, left_out=("left",))
    assert set(commands(point, [(0.7, 0.29, 0.01)] * 60)) == {"stop"}
    assert commands(point, [(0.29, 0.7, 0.01)] * 60)[-1] == "right"
