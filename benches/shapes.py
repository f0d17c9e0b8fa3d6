"""Large generated programs, for `scale`.

A shape takes a number of lines and a source of chance, and gives about that many lines. Values come
from the input and go to the output, so a compiler cannot fold the work away. LOLZ is in its readable
form.
"""
from functools import partial


def fill(lines, start, templates, fields, chance):
    """`start`, then templates filled in with fresh `fields()`, until there are `lines` lines."""
    program = list(start)
    while len(program) < lines:
        program += chance.choice(templates).format(**fields()).splitlines()
    return program


def operands(names, chance):
    a, b, c = chance.sample(names, 3)
    return {"a": a, "b": b, "c": c, "n": chance.randrange(2, 200)}


OMGROFL_STRAIGHT = ["stfw {a}", "rofl {a}", "lmao {a}", "roflmao {a}", "{a} iz {b}", "n00b {a}", "haxor {a}"]
OMGROFL_BRANCHES = ["stfw {a}", "wtf {a} iz uber {b}\nlmao {c}\nbrb", "wtf {a} iz liek {n}\nrofl {b}\nbrb"]
OMGROFL_LOOPS = [
    "stfw {a}",
    "4 {a} iz 0 2 {b}\nrofl {c}\nlmao {c}\nbrb",
    "rtfm\nwtf {a} iz liek 0\ntldr\nbrb\nroflmao {a}\nlmao {b}\nbrb",
]
# A name's length is its number, so most lines keep to short names, or the source would pass its limit.
OMGROFL_VARIABLES = ["stfw lol\nwtf lol iz uber {n}\nlmao {a}\nbrb\nrofl lol", "lol iz {a}\nlmao lol\nrofl lol"]


def omgrofl(templates, variables, lines, chance):
    names = ["l" + "o" * (n + 1) + "l" for n in range(variables)]
    start = [f"stfw {name}" for name in names]
    return fill(lines, start, templates, lambda: operands(names, chance), chance)


LOLZ_STRAIGHT = ["(set {a} (scan-int))", "(print {a})", "(set {a} (+ {b} {c}))", "(set {a} (* {b} {n}))"]
LOLZ_LOOPS = ["(set {a} (scan-int))", "(while (< {a} {b}) (print {c}) (set {a} (+ {a} {n})))"]
LOLZ_VARIABLES = [*LOLZ_STRAIGHT, "(set {a} (scan))", "(while (= {a} {b}) (set {a} (scan)))"]


def lolz(templates, variables, lines, chance):
    names = [f"v{n}" for n in range(variables)]
    start = [f"(set {name} (scan-int))" for name in names]
    return fill(lines, start, templates, lambda: operands(names, chance), chance)


def ztoalc_jumps(lines, _chance):
    return ["2", *["jump if input"] * (lines - 1)]


def ztoalc_variables(lines, chance):
    """Reading an unset variable ends a path, so both sizes get as many lines a variable, and as much live code."""
    return ztoalc_instructions(lines // 50, lines, chance)


def ztoalc_instructions(variables, lines, chance):
    """A run of jumps in the upper half falls into instructions in the lower half, each of them reachable."""
    names = [f"v{n}" for n in range(variables)]
    templates = ["{a} = input", "{a} = input", "{a} += {b}", "{a} -= {n}", "{a} = {b}", "print {a}"]
    lower = fill(lines // 2, [str(lines // 2 + 1)], templates, lambda: operands(names, chance), chance)
    return lower + ["jump if input"] * (lines // 2)


RILOLCODE_STRAIGHT = [
    "GET {a}",
    "PRINT {a}",
    "SET {a} TO {b} PLUS {c}",
    "SET {a} TO {b} MULTIPLY BY {n} MODULO 1009",
]
RILOLCODE_LOOPS = [
    "LOOP THE CODES FOR (i IN RANGE(1, {a})) TIMES:\nINCREASES {b} BY i MODULO {n}\nENDLOOP.",
    "LOOP THE CODES UNTIL {a} IS GREATER THAN {b} IS TRUE:\nINCREASES {a} BY {n}\nPRINT {c}\nENDLOOP.",
]
RILOLCODE_VARIABLES = [*RILOLCODE_STRAIGHT, "IF {a} IS LESS THAN {n} IS TRUE:\nINCREASES {b}\nENDIF"]


def rilolcode(templates, variables, lines, chance):
    names = [f"v{n}" for n in range(variables)]
    start = ["START WITH 1.0"]
    for name in names:
        start += [f"DEFINE {name} AND SET ITS TYPE TO INTEGER", f"GET {name}"]
    return fill(lines, start, templates, lambda: operands(names, chance), chance)


def rilolcode_functions(lines, chance):
    program = ["START WITH 1.0", "DEFINE x AND SET ITS TYPE TO INTEGER", "GET x"]
    for n in range(lines // 8):
        program += [
            f"DEFINE A FUNCTION NAMED f{n}. THE FOLLOWING ARGUMENTS ARE ACCEPTED: a, b",
            "{",
            "IF a IS LESS THAN b IS TRUE:",
            f"RETURN f{chance.randrange(n + 1)}(a PLUS {chance.randrange(1, 200)}, b) PLUS 1",
            "ENDIF",
            "RETURN a MODULO 1009",
            "}",
            f"PRINT f{n}(x, {chance.randrange(200)})",
        ]
    return program


def rilolcode_classes(lines, chance):
    """Every class has the same attribute and method, and any of them may turn up at each use."""
    program = ["START WITH 1.0", "DEFINE x AND SET ITS TYPE TO INTEGER", "GET x", "DEFINE all AND SET ITS TYPE TO LIST"]
    for n in range(lines // 10):
        program += [
            f"DEFINE A CLASS NAMED C{n} {{",
            f"DECLARE AN ATTRIBUTE own{chance.randrange(200)}",
            "DECLARE AN ATTRIBUTE size AND INITIALIZE IT TO x",
            "DEFINE A INIT NAMED grown. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {",
            f"RETURN SELF.size PLUS {n}",
            "}",
            "}",
            f"all.APPEND(C{n}())",
            "INCREASES all[x].size",
            "PRINT all[x].grown()",
        ]
    return program


def rilolcode_interpret(lines, _chance):
    """One function, in which each `INTERPRET` sees all the variables above it."""
    program = ["START WITH 1.0", "DEFINE A FUNCTION NAMED f. THE FOLLOWING ARGUMENTS ARE ACCEPTED: name {"]
    for n in range(lines // 4):
        program += [f"DEFINE v{n}", f"GET v{n}", "PRINT INTERPRET name", f"SET name TO v{n}"]
    return [*program, "}", 'f("name")']


SHAPES = {
    "straight.omg": partial(omgrofl, OMGROFL_STRAIGHT, 8),
    "branches.omg": partial(omgrofl, OMGROFL_BRANCHES, 8),
    "loops.omg": partial(omgrofl, OMGROFL_LOOPS, 8),
    "variables.omg": partial(omgrofl, OMGROFL_VARIABLES, 2000),
    "straight.lolz": partial(lolz, LOLZ_STRAIGHT, 8),
    "loops.lolz": partial(lolz, LOLZ_LOOPS, 8),
    "variables.lolz": partial(lolz, LOLZ_VARIABLES, 256),
    "jumps.ztoalc": ztoalc_jumps,
    "instructions.ztoalc": partial(ztoalc_instructions, 8),
    "variables.ztoalc": ztoalc_variables,
    "straight.rilol": partial(rilolcode, RILOLCODE_STRAIGHT, 8),
    "loops.rilol": partial(rilolcode, RILOLCODE_LOOPS, 8),
    "variables.rilol": partial(rilolcode, RILOLCODE_VARIABLES, 2000),
    "functions.rilol": rilolcode_functions,
    "classes.rilol": rilolcode_classes,
    "interpret.rilol": rilolcode_interpret,
}
