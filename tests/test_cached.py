import itertools
import threading

from sprtcal._cached import cached_property


def test_a_value_is_computed_once_for_each_instance():
    count = itertools.count()

    class Numbered:
        @cached_property
        def number(self):
            return next(count)

    first, second = Numbered(), Numbered()
    assert [first.number, second.number, first.number] == [0, 1, 0]


def test_one_instance_does_not_wait_for_another():
    both_inside, met = threading.Barrier(2), []

    class Meeting:
        @cached_property
        def place(self):
            return both_inside.wait(timeout=30)

    other = threading.Thread(target=lambda: met.append(Meeting().place))
    other.start()
    met.append(Meeting().place)
    other.join()
    assert sorted(met) == [0, 1]
