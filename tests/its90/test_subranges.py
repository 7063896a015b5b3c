from sprtcal.its90._subranges import SUBRANGES

# ITS-90, section 3.3 and Table 5, under NIST's numbers and names.
TABLE = {
    1: ("3.3.1", 13.8033, 273.16, "e-H2 17K 20.3K Ne O2 Ar Hg", "a1 b1 c1 c2 c3 c4 c5"),
    2: ("3.3.1.1", 24.5561, 273.16, "e-H2 Ne O2 Ar Hg", "a2 b2 c1 c2 c3"),
    3: ("3.3.1.2", 54.3584, 273.16, "O2 Ar Hg", "a3 b3 c1"),
    4: ("3.3.1.3", 83.8058, 273.16, "Ar Hg", "a4 b4"),
    5: ("3.3.3", 234.3156, 302.9146, "Hg Ga", "a5 b5"),
    6: ("3.3.2", 273.15, 1234.93, "Sn Zn Al Ag", "a6 b6 c6 d"),
    7: ("3.3.2.1", 273.15, 933.473, "Sn Zn Al", "a7 b7 c7"),
    8: ("3.3.2.2", 273.15, 692.677, "Sn Zn", "a8 b8"),
    9: ("3.3.2.3", 273.15, 505.078, "In Sn", "a9 b9"),
    10: ("3.3.2.4", 273.15, 429.7485, "In", "a10"),
    11: ("3.3.2.5", 273.15, 302.9146, "Ga", "a11"),
}


def test_the_subranges_are_those_of_the_scale():
    assert {
        number: (s.section, s.low_k, s.high_k, " ".join(s.points), " ".join(s.readout_names))
        for number, s in SUBRANGES.items()
    } == TABLE
