"""The package's copy of the C declarations, and its help.

PF_PROJECT names the folder that has the headers.
"""
import ctypes
import inspect
import os
import pathlib
import re
import subprocess
import unittest

import proxflow
from proxflow import _library

PROJECT = pathlib.Path(os.environ["PF_PROJECT"])
NAMES = {kind: name for name, kind in _library.STRUCTS.items()}


def holds(expression, kind):
    """Return a C condition that an expression has a ctypes type."""
    same_size = f"sizeof({expression}) == {ctypes.sizeof(kind)}"
    if issubclass(kind, ctypes.Array):
        return f"{same_size} && {holds(expression + '[0]', kind._type_)}"
    if kind in NAMES:
        return f"_Generic({expression}, {NAMES[kind]}: 1, default: 0)"
    if kind._type_ in NAMES:
        return holds(f"*{expression}", kind._type_)
    # The compiler's classes: integers, enums among them; pointers; and reals.
    category = {ctypes.c_void_p: 5, ctypes.c_double: 8}.get(kind, 1)
    return (f"{same_size} && "
            f"__builtin_classify_type({expression}) == {category}")


def conditions():
    for name, value in _library.CONSTANTS.items():
        yield f"{name} == {value}"
    for name, kind in _library.SCALARS.items():
        yield holds(f"({name})0", kind)
    for name, struct in _library.STRUCTS.items():
        yield f"sizeof({name}) == {ctypes.sizeof(struct)}"
        for field, kind in struct._fields_:
            member, offset = field.rstrip("_"), getattr(struct, field).offset
            yield f"offsetof({name}, {member}) == {offset}"
            yield holds(f"(({name} *)0)->{member}", kind)


def complaints(source):
    return subprocess.run(
        ["cc", "-std=c11", "-fsyntax-only", "-I", PROJECT / "core/include",
         "-include", PROJECT / "python/support.h", "-xc", "-"],
        input=source, text=True, capture_output=True).stderr


class Bindings(unittest.TestCase):
    def test_structs_and_constants_are_those_of_the_headers(self):
        source = "".join(f'_Static_assert({condition}, "");\n'
                         for condition in conditions())
        self.assertEqual(complaints(source), "")
        self.assertIn("error", complaints(source.replace("== 8", "== 1")))

    def test_prototypes_are_those_of_the_headers(self):
        source = _library.PROTOTYPES
        self.assertEqual(complaints(source), "")
        self.assertIn("error", complaints(source.replace("size_t", "int")))

    def test_every_call_has_a_prototype(self):
        for path in pathlib.Path(proxflow.__file__).parent.glob("*.py"):
            for name in re.findall(r'(?:lib\.|\(")(pf_\w+)', path.read_text()):
                self.assertIsNotNone(getattr(_library.lib, name).argtypes)

    def test_help_stands_alone(self):
        for name in [*proxflow.__all__, "StructuredRegressor"]:
            thing = getattr(proxflow, name)
            self.assertTrue(thing.__doc__, name)
            for member in thing, *vars(thing).values():
                self.assertNotRegex(inspect.getdoc(member) or "",
                                    r"proxflow run|the program|\.md\b")
        for thing in (proxflow.BackgroundSubtractor, proxflow.fista,
                      proxflow.createBackgroundSubtractor, proxflow.prox,
                      proxflow.StructuredRegressor):
            for parameter in inspect.signature(thing).parameters:
                self.assertRegex(thing.__doc__, rf"\b{parameter}\b")
