import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hailscope.products.groups import connected_groups


@given(st.lists(st.tuples(st.integers(0, 39), st.integers(0, 39)), max_size=60))
def test_groups_and_their_numbers_are_scipys(links):
    one, other = np.array(links, int).reshape(-1, 2).T
    graph = coo_array((np.ones(len(one)), (one, other)), shape=(40, 40))
    assert connected_groups(40, one, other).tolist() == connected_components(graph, directed=False)[1].tolist()
