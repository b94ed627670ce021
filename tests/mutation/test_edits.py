from tests.mutation.edits import edits, page_edits

SOURCE = """
SPAN = 0.5
def gain(x, σ=2.0):
    if x[3]:
        raise ValueError(4)
    return σ - x
"""


def test_constants_and_operators_are_edited_and_messages_and_indices_are_not():
    def value(source):
        exec(source, names := {})
        return names["SPAN"], names["gain"].__defaults__[0], source.split("return ")[1].strip()

    found = list(edits("model.py", SOURCE))
    assert [value(edit.applied(SOURCE)) for edit in found] == [
        (0.75, 2, "σ - x"),
        (0.5, 3, "σ - x"),
        (0.5, 2, "(σ + x)"),
    ]
    assert [(edit.names, list(edit.lines)) for edit in found] == [
        (("SPAN",), []),
        ((), [3, 4, 5, 6]),
        ((), [6]),
    ]


def test_a_pages_numbers_and_keys_are_edited_even_in_text():
    source = "text = f\"{10 * row['a']} {row['b']}\""

    def value(source):
        exec(source, names := {"row": {"a": 2, "b": 4}})
        return names["text"]

    assert {value(new) for _, new in page_edits(source)} == {"5.0 4", "30 4", "40 4", "20 2"}
