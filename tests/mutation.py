"""A Hypothesis strategy that damages a valid file."""

import re

from hypothesis import strategies as st

TOKENS = [
    *b'nan inf -inf 1e400 1e-320 1e8 0 -1 true [] [[1]] {} "" "x" , ; < > & ='.split(),
    *b"\x00 \xff \xe2\x88\x92 pi/0 q1 link_1 base_link prismatic".split(),
    b"9" * 5000,
    b"\n",
    b"",
]


@st.composite
def mutations(draw, original):
    data = original
    for _ in range(draw(st.integers(1, 3))):
        spans = [
            m.span()
            for m in re.finditer(
                draw(
                    st.sampled_from(
                        [rb"-?[\d.]+", rb"\w+", rb"[^\n]*\n", rb"\"[^\"]*\"", rb"\[[^\n]*\]", rb"."]
                    )
                ),
                data,
            )
        ]
        start, stop = draw(st.sampled_from(spans or [(0, 0)]))
        new = draw(st.sampled_from([*TOKENS, data[start:stop] * 2, None]))
        data = data[:start] if new is None else data[:start] + new + data[stop:]
    return data
