//! What a mutation needs to know of each language.
//!
//! In a form, `$it` is the word that the change is about, `$statement` the statement that has it,
//! and `$number` one of the language's numbers.

pub struct Vocabulary {
    pub language: &'static str,
    pub extension: &'static str,
    /// Whether it is the readable form that is changed.
    pub is_assembled: bool,
    /// Whether a line means something else when it moves.
    pub has_fixed_lines: bool,
    pub is_name: fn(&str) -> bool,
    /// How lines start that are comments.
    pub comments: &'static [&'static str],
    /// How lines start that belong to the statement above, though they are not indented.
    pub continuations: &'static [&'static str],
    /// Those at which arithmetic or a representation changes.
    pub numbers: &'static [&'static str],
    /// Groups of phrases that fit in each other's places.
    pub alternatives: &'static [&'static [&'static str]],
    /// Forms of a value that give it another type.
    pub conversions: &'static [&'static str],
    /// Forms that test a name before a statement uses it.
    pub tests: &'static [&'static str],
    /// Forms that change a name near its use, or repeat the use.
    pub surprises: &'static [&'static str],
    /// The other holes in forms, with what may fill them. A filling may have the holes after its own.
    pub holes: &'static [(&'static str, &'static [&'static str])],
}

const RILOLCODE_TYPES: &[&str] = &[
    "INTEGER",
    "SHORT INTEGER",
    "MEDIUM INTEGER",
    "LONG INTEGER",
    "FLOAT",
    "SINGLE FLOAT",
    "DOUBLE FLOAT",
    "BOOLEAN",
    "CHARACTER",
    "STRING",
    "LIST",
    "TUPLE",
];

pub const RILOLCODE: Vocabulary = Vocabulary {
    language: "rilolcode",
    extension: "rilol",
    is_assembled: false,
    has_fixed_lines: false,
    is_name: |word| word.starts_with(char::is_lowercase) || word.starts_with("SELF."),
    comments: &["P.S.", "EXEGESIS"],
    continuations: &["{", "}", "OTHERWISE", "ENDIF", "ENDLOOP", "HCTIWS"],
    numbers: &[
        "0",
        "1",
        "-1",
        "2",
        "255",
        "32768",
        "2147483647",
        "2147483648",
        "4611686018427387903",
        "-4611686018427387904",
        "9223372036854775808",
        "0.0",
        "0.5",
        "1e308",
    ],
    alternatives: &[
        &["PLUS", "MINUS", "MULTIPLY BY", "DIVIDED BY", "INTEGER DIVIDED BY", "MODULO"],
        &[
            "IS EQUAL TO",
            "IS NOT EQUAL",
            "IS LESS THAN",
            "IS LESS OR EQUAL",
            "IS GREATER THAN",
            "IS GREATER OR EQUAL",
        ],
        &["IS TRUE", "IS NOT TRUE"],
        &["INCREASES", "DECREASES"],
        &["MAXIMA", "MINIMA"],
        &["BREAK", "CONTINUE", "RETURN"],
        &["TRUE", "FALSE", "NIL"],
        RILOLCODE_TYPES,
    ],
    conversions: &[
        "(FORCIBLY CHANGE THE VALUE OF $it TO $type)",
        "(FORCIBLY CHANGE THE VALUE OF $it TO $type)",
        "($it MULTIPLY BY 1.0)",
        "($it PLUS $number)",
        "[$it, $value][0]",
        "$value",
    ],
    tests: &[
        "IF $it IS NOT EQUAL TO NIL IS TRUE:\n    $statement\nENDIF",
        "IF $test IS TRUE:\n    $statement\nENDIF",
        "IF $test IS TRUE:\n    $statement\nOTHERWISE:\n    $statement\nENDIF",
        "IF $test IS NOT TRUE:\n    $leave\nENDIF\n$statement",
        "IF $test IS TRUE:\n    PRINT \"so\"\nENDIF\n$statement",
        // The test passes at first, and fails when the statement comes round again.
        "IF $it IS NOT EQUAL TO NIL IS TRUE:\n    $statement\nENDIF\nSET $it TO NIL",
        "LOOP THE CODES FOR (maybe IN [$it, NIL, $it]) TIMES:\n    SET $it TO maybe\n    \
         IF $it IS NOT EQUAL TO NIL IS TRUE:\n        $statement\n    ENDIF\nENDLOOP.",
    ],
    surprises: &[
        "LOOP THE CODES FOR 9 TIMES:\n    $statement\nENDLOOP.",
        "LOOP THE CODES FOR (turn IN RANGE(1, 9)) TIMES:\n    $statement\n    \
         IF turn IS EQUAL TO 8 IS TRUE:\n        SET $it TO $value\n    ENDIF\nENDLOOP.",
        "IF $test IS NOT TRUE:\n    SET $it TO $value\nENDIF\n$statement",
        "CHANGE THE TYPE OF $it TO $type FOREVER\n$statement",
        "$statement\nSET $it TO $value",
    ],
    holes: &[
        (
            "$test",
            &[
                "$it",
                "$it IS NOT EQUAL TO NIL",
                "$it IS NOT EQUAL TO $value",
                "$it IS EQUAL TO $value",
                "$it IS LESS THAN $number",
                "$it IS GREATER OR EQUAL $number",
                "$it.LENGTH IS GREATER THAN 1",
            ],
        ),
        ("$leave", &["BREAK", "CONTINUE", "RETURN"]),
        ("$value", &["$number", "$number", "NIL", "TRUE", "'a'", "\"é😀\"", "[]", "[$number]"]),
        ("$type", RILOLCODE_TYPES),
    ],
};

pub const OMGROFL: Vocabulary = Vocabulary {
    language: "omgrofl",
    extension: "omg",
    is_assembled: false,
    has_fixed_lines: false,
    is_name: |word| word.starts_with("lo") && word.ends_with("ol"),
    comments: &["w00t"],
    continuations: &["brb"],
    numbers: &["0", "1", "2", "127", "128", "254", "255"],
    alternatives: &[
        &["lmao ", "roflmao ", "stfw ", "rofl ", "n00b ", "l33t ", "haxor "],
        &["iz liek", "iz uber", "iz nope liek", "iz nope uber"],
    ],
    conversions: &[],
    tests: &[
        "wtf $it iz $test $number\n  $statement\nbrb",
        "wtf $it iz $test $number\n  tldr\nbrb\n$statement",
    ],
    surprises: &["4 looooooooool iz 1 2 $it\n  $statement\nbrb", "$it iz $number\n$statement"],
    holes: &[("$test", &["liek", "uber", "nope liek", "nope uber"])],
};

pub const LOLZ: Vocabulary = Vocabulary {
    language: "lolz",
    extension: "lolz",
    is_assembled: true,
    has_fixed_lines: false,
    is_name: |word| word.strip_prefix('b').is_some_and(|number| number.parse::<u8>().is_ok()),
    comments: &[";"],
    continuations: &[],
    numbers: &["0", "1", "2", "63", "4611686018427387904", "9223372036854775807"],
    alternatives: &[
        &["(+ ", "(- ", "(* ", "(/ ", "(^ ", "(= ", "(> ", "(< "],
        &["(scan)", "(scan-int)"],
    ],
    conversions: &["(+ $it 0)", "\"007\"", "\"text\"", "\"\""],
    // A loop that runs at most once serves as an `if`.
    tests: &["(set b200 ($test $it $number))\n(while b200\n  $statement\n  (set b200 0))"],
    surprises: &["(set $it \"01\")\n$statement", "$statement\n(set $it $number)"],
    holes: &[("$test", &["=", ">", "<"])],
};

pub const ZTOALC: Vocabulary = Vocabulary {
    language: "ztoalc",
    extension: "ztoalc",
    is_assembled: false,
    has_fixed_lines: true,
    is_name: |word| {
        word.starts_with(char::is_alphabetic) && !["print", "jump", "if", "input"].contains(&word)
    },
    comments: &[],
    continuations: &[],
    numbers: &["0", "1", "-1", "255", "2147483648", "4611686018427387903", "9223372036854775808"],
    alternatives: &[&[" = ", " += ", " -= "]],
    conversions: &["[$it]", "$it[0]", "input"],
    // No line can be put between two others.
    tests: &[],
    surprises: &[],
    holes: &[],
};
