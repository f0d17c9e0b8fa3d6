//! Splits a Windows command line into arguments, as Microsoft's C library does. The system's own
//! function for that would load another library into the program.

use alloc::string::String;
use alloc::vec::Vec;
use core::iter::{from_fn, repeat_n};

/// Leaves out the program's name, in which a backslash escapes nothing.
pub fn split(line: &str) -> Vec<String> {
    let (mut rest, mut is_quoted) = (line.chars().peekable(), false);
    rest.find(|&next| {
        is_quoted ^= next == '"';
        !is_quoted && matches!(next, ' ' | '\t')
    });
    let (mut arguments, mut argument) = (Vec::new(), None::<String>);
    while let Some(next) = rest.next() {
        if !is_quoted && matches!(next, ' ' | '\t') {
            arguments.extend(argument.take());
            continue;
        }
        let text = argument.get_or_insert_default();
        match next {
            '\\' => {
                // Only before a quote does each backslash escape what follows.
                let count = 1 + from_fn(|| rest.next_if_eq(&'\\')).count();
                let escapes = rest.peek() == Some(&'"');
                text.extend(repeat_n('\\', if escapes { count / 2 } else { count }));
                text.extend(rest.next_if(|_| escapes && count % 2 == 1));
            }
            '"' if is_quoted && rest.next_if_eq(&'"').is_some() => text.push('"'),
            '"' => is_quoted = !is_quoted,
            _ => text.push(next),
        }
    }
    arguments.extend(argument);
    arguments
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn quotes_and_backslashes_follow_the_c_library() {
        assert!(split(r#""C:\my games\play.exe"  "#).is_empty());
        assert_eq!(split("play a\t\"b c\" \"\" Ж"), ["a", "b c", "", "Ж"]);
        assert_eq!(split(r#""C:\a b\" x\y\\z "d\\" \"e\\\"f"#), [r"x\y\\z", r"d\", r#""e\"f"#]);
        assert_eq!(split(r#"play a"b c"d "e""f" "open end"#), ["ab cd", "e\"f", "open end"]);
    }
}
