//! What the manual says about keywords and built-in members.

use std::sync::LazyLock;

use crate::frontend::editor::{Hover, code_block, manual};
use crate::frontend::rilolcode::token::{Keyword, Token, TokenKind};
use crate::source::Span;

const PHRASES_PAGE: &str = include_str!("../../../../docs/rilolcode-phrases.md");
const REFERENCE_PAGE: &str = include_str!("../../../../docs/rilolcode.md");

/// Keywords that stand together.
pub struct Phrase {
    pub text: &'static str,
    pub words: Vec<Keyword>,
    pub markdown: String,
}

pub static PHRASES: LazyLock<Vec<Phrase>> = LazyLock::new(|| {
    let mut phrases = Vec::new();
    for row in manual::rows(PHRASES_PAGE) {
        let &[texts, form, meaning] = &row[..] else { continue };
        for text in manual::code_in(texts) {
            let words = text.trim_end_matches(':').split(' ').map(Keyword::from_text);
            let words = words.collect::<Option<_>>().expect("a phrase is made of keywords");
            let form = code_block("rilolcode", manual::code_in(form).next().unwrap_or(text));
            phrases.push(Phrase { text, words, markdown: format!("{form}\n\n{meaning}") });
        }
    }
    phrases
});

/// The longest phrase that the keyword at the cursor is a part of.
pub fn hover(tokens: &[Token], cursor: Span) -> Option<Hover> {
    let is_keyword = |token: &Token| matches!(token.kind, TokenKind::Keyword(_));
    let at = tokens.iter().position(|token| is_keyword(token) && token.span.contains(cursor))?;
    let placings =
        PHRASES.iter().flat_map(|phrase| (0..phrase.words.len()).map(move |it| (phrase, it)));
    let (phrase, found, _) = placings
        .filter_map(|(phrase, before)| {
            let rest = &tokens[at.checked_sub(before)?..];
            let agreed = rest.iter().zip(&phrase.words).take_while(|(a, b)| a.kind == (**b).into());
            // The last word may be optional, or not written yet.
            let (agreed, whole) = (agreed.count(), phrase.words.len());
            (agreed > before && agreed + 1 >= whole)
                .then(|| (phrase, &rest[..agreed], agreed == whole))
        })
        .max_by_key(|&(_, found, is_whole)| (found.len(), is_whole))?;
    Some(Hover { span: found[0].span.to(found.last()?.span), markdown: phrase.markdown.clone() })
}

/// A built-in member, as the reference's table has it.
pub struct Member {
    /// Such as `.APPEND(x)` or `.LENGTH`.
    pub form: &'static str,
    pub markdown: String,
}

pub fn member(name: &str) -> Option<&'static Member> {
    static ALL: LazyLock<Vec<Member>> = LazyLock::new(|| {
        let mut all = Vec::new();
        for row in manual::rows(REFERENCE_PAGE) {
            let [forms, owners, gives] = row[..] else { continue };
            let markdown =
                |form| format!("{}\n\nOf {owners}: {gives}.", code_block("rilolcode", form));
            all.extend(
                manual::code_in(forms).map(|form| Member { form, markdown: markdown(form) }),
            );
        }
        all
    });
    ALL.iter()
        .find(|it| it.form.split('(').next().and_then(|it| it.strip_prefix('.')) == Some(name))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::rilolcode::spelling::{OPERATORS, TYPES};
    use crate::frontend::rilolcode::warnings::Kind;

    #[test]
    fn the_manual_has_every_keyword_operator_and_type() {
        let has = |words: &[Keyword]| PHRASES.iter().any(|it| it.words.starts_with(words));
        for keyword in Keyword::ALL {
            assert!(PHRASES.iter().any(|phrase| phrase.words.contains(keyword)), "{keyword:?}");
        }
        assert!(OPERATORS.iter().all(|(words, _)| has(words)));
        assert!(TYPES.iter().all(|(words, _)| has(words)));
    }

    #[test]
    fn the_manual_has_every_built_in_member() {
        for name in Kind::all_members() {
            assert!(member(name).is_some(), "{name}");
        }
    }
}
