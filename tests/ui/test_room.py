import itertools

from hypothesis import given
from hypothesis import strategies as st

from hailscope.ui.paint.room import Room

WANTED = st.tuples(st.floats(0, 300), st.floats(0, 200), st.integers(5, 90), st.integers(5, 25))


@given(st.lists(WANTED, min_size=1, max_size=30))
def test_labels_lie_within_the_picture_and_apart(wanted):
    room = Room(300, 200)
    boxes = [(*corner, *each[2:]) for each in wanted if (corner := room.place(*each, (7, 20)))]
    assert boxes
    assert all(0 <= x <= 300 - width and 0 <= y <= 200 - height for x, y, width, height in boxes)
    for (x1, y1, width1, height1), (x2, y2, width2, height2) in itertools.combinations(boxes, 2):
        assert x1 + width1 <= x2 or x2 + width2 <= x1 or y1 + height1 <= y2 or y2 + height2 <= y1


def test_only_a_label_that_insists_covers_another():
    room = Room(100, 100)
    room.take(-1e9, -1e9, 5, 5)
    assert not room.is_taken(0, 0, 100, 100)
    room.take(0, 0, 100, 100)
    assert room.place(50, 50, 20, 10, (7,)) is None
    assert room.place(50, 50, 20, 10, (7,), insist=True) == (57, 45)
