//! Which loops give way to arithmetic.

use super::sources::omgrofl;

const UNTIL_A_IS_0: &str = "rtfm; wtf a iz liek 0; tldr; brb";

#[test]
fn counting_loops_become_arithmetic() {
    let add_b_to_c = "d iz b; rtfm; wtf d iz liek 0; tldr; brb; lmao c; roflmao d; brb";
    let take_b_from_a = "d iz b; rtfm; wtf d iz liek 0; tldr; brb; roflmao a; roflmao d; brb";
    let loops_of_each_spelling = [
        format!("{UNTIL_A_IS_0}; roflmao a; lmao b; brb"),
        format!("{UNTIL_A_IS_0}; lmao a; roflmao b; roflmao b; brb"),
        "rtfm; lmao b; roflmao a; wtf a iz liek 0; tldr; brb; brb".into(),
        "rtfm; wtf a iz nope uber c; tldr; brb; roflmao a; lmao b; brb".into(),
        "rtfm; wtf a iz uber c; tldr; brb; lmao a; lmao a; lmao a; lmao b; brb".into(),
        "4 a iz 1 2 10; lmao b; brb".into(),
        "4 a iz c 2 d; lmao b; brb".into(),
        // An even step, which may never arrive.
        format!("{UNTIL_A_IS_0}; lmao a; lmao a; lmao b; brb"),
        // The smaller of two.
        format!("{UNTIL_A_IS_0}; wtf b iz liek 0; tldr; brb; roflmao a; roflmao b; lmao c; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; wtf c iz uber 7; lmao b; brb; brb"),
        // A product, a sum of counters, and a power of two.
        format!("{UNTIL_A_IS_0}; roflmao a; {add_b_to_c}; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; lmao b; {add_b_to_c}; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; b iz c; {add_b_to_c}; brb"),
        // Division, by subtracting and by counting round.
        format!("rtfm; wtf b iz uber a; tldr; brb; {take_b_from_a}; lmao c; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; lmao c; wtf c iz liek b; c iz 0; lmao d; brb; brb"),
        // A step that is known only when the program runs.
        format!("rtfm; wtf a iz liek e; tldr; brb; {take_b_from_a}; lmao c; brb"),
        "4 a iz 1 2 e; 4 b iz 1 2 e; 4 c iz 1 2 e; lmao d; brb; brb; brb".into(),
    ];
    for body in loops_of_each_spelling {
        let ir = omgrofl(&body);
        assert!(!ir.has_loop(), "{ir}");
    }
}

#[test]
fn near_misses_stay_loops() {
    for body in [
        format!("{UNTIL_A_IS_0}; roflmao a; rofl b; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; n00b b; brb"),
        format!("{UNTIL_A_IS_0}; stfw a; lmao b; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; wtf a iz uber b; lmao b; brb; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; d iz b; b iz c; c iz d; brb"),
    ] {
        assert!(omgrofl(&body).has_loop(), "{body}");
    }
}
