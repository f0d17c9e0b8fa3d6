//! Parses the readable form.

use rustc_hash::FxHashSet;

use super::forms::Form;
use super::lexer::{Lexer, Token};
use super::writer::spelling;
use crate::diagnostic::{Diagnostic, Diagnostics, closest};
use crate::frontend::lolz::listing::is_number;
use crate::frontend::lolz::recognises;
use crate::frontend::lolz::tree::{Program, Statement, StatementKind, Variable};
use crate::frontend::shared::{Quoted, stray_character, too_deep, undecodable};
use crate::frontend::variables::Variables;
use crate::source::{FileId, MAX_NESTING, SourceFile, Span};

pub const BLOCKS: usize = 256;

/// The program must not be used if an error was reported.
pub fn parse(source: &SourceFile, file: FileId, diagnostics: &mut Diagnostics) -> Program {
    let lexer = Lexer::new(&source.text, file);
    let mut parser = Parser {
        source,
        signed_names: lexer.clone().signed_names(),
        lexer,
        diagnostics,
        blocks: Variables::default(),
        has_too_many_blocks: false,
    };
    let body = parser.program().unwrap_or_else(|fatal| {
        parser.diagnostics.report(*fatal);
        Vec::new()
    });
    if !parser.diagnostics.has_errors() {
        parser.warn_of_unset_blocks();
    }
    Program { variables: parser.blocks.names().map(String::from).collect(), body }
}

/// An error after which the brackets mean nothing, so that parsing stops.
type Parsed<T> = Result<T, Box<Diagnostic>>;

struct Parser<'a> {
    source: &'a SourceFile,
    lexer: Lexer<'a>,
    diagnostics: &'a mut Diagnostics,
    blocks: Variables<&'a str>,
    signed_names: FxHashSet<&'a str>,
    has_too_many_blocks: bool,
}

impl<'a> Parser<'a> {
    /// program = statement*
    fn program(&mut self) -> Parsed<Vec<Statement>> {
        let body = self.statements(0)?;
        match self.lexer.take() {
            (Token::Close, span) => Err(Diagnostic::error("this `)` closes nothing")
                .label(span, "no bracket is open here")
                .hint("remove it, or look for a missing `(` before it")
                .into()),
            _ => Ok(body),
        }
    }

    /// The statements up to a `)` or the end.
    fn statements(&mut self, depth: usize) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            let (token, mut span) = self.lexer.peek();
            if matches!(token, Token::Close | Token::End) {
                return Ok(statements);
            }
            self.lexer.take();
            let kind = match token {
                Token::Word(word) if is_number(word) && !self.signed_names.contains(word) => {
                    StatementKind::Value(self.number(word, span))
                }
                Token::Word(name) => {
                    let block = self.blocks.read(name, span);
                    StatementKind::Variable(self.checked_block(block, name, span))
                }
                Token::Quoted(text) => StatementKind::Value(self.value(text, span)?),
                Token::Unclosed => return Err(unclosed_quote(span)),
                _ => self.form(&mut span, depth)?,
            };
            statements.push(Statement { kind, span });
        }
    }

    /// form = "(" ("set" name | word) statement* ")"
    ///
    /// `span` is the opening bracket, and is extended to the closing one.
    fn form(&mut self, span: &mut Span, depth: usize) -> Parsed<StatementKind> {
        let form = self.head();
        let is_leaf = matches!(form, Some(Form::Scan | Form::ScanInteger));
        if depth >= MAX_NESTING + usize::from(is_leaf) {
            return Err(too_deep(*span).into());
        }
        let block = matches!(form, Some(Form::Set)).then(|| self.assigned_block()).flatten();
        let operands = self.statements(depth + 1)?;
        let (Token::Close, closing) = self.lexer.take() else {
            return Err(Diagnostic::error("this `(` is never closed")
                .label(*span, "the text ends before its `)`")
                .hint("every `(` needs its `)`; the missing one may belong to a form inside this")
                .into());
        };
        *span = span.to(closing);
        let kind = form.and_then(|form| self.with_operands(form, block, operands, closing));
        Ok(kind.unwrap_or(StatementKind::Value(String::new())))
    }

    fn head(&mut self) -> Option<Form> {
        const FORMS: &str =
            "the forms are set, while, if, do, print, scan, scan-int and + - * / % ^ = > <";
        let (token, span) = self.lexer.peek();
        let Token::Word(word) = token else {
            self.expected("the name of a form", FORMS);
            return None;
        };
        self.lexer.take();
        Form::named(word).or_else(|| {
            let hint = match self.lexer.peek().0 {
                Token::Word(next) if Form::named(next).is_some_and(Form::is_operator) => {
                    format!("the operator comes first, as in `({next} a b)`")
                }
                _ => closest(word, Form::all().map(|(name, _)| name))
                    .map_or(FORMS.into(), |name| format!("did you mean `{name}`?")),
            };
            let error = Diagnostic::error(format!("unknown form {}", Quoted(word)))
                .label(span, "no statement starts with this")
                .hint(hint);
            self.diagnostics.report(stray_character(self.source, span).unwrap_or(error));
            None
        })
    }

    fn assigned_block(&mut self) -> Option<Variable> {
        match self.lexer.peek() {
            (Token::Word(name), span) if !is_number(name) || self.signed_names.contains(name) => {
                self.lexer.take();
                if is_number(name) {
                    self.diagnostics.report(
                        Diagnostic::warning(format!("{} is set, so it is no number", Quoted(name)))
                            .label(span, "it is a variable all through this program")
                            .hint("give the variable another name"),
                    );
                }
                let block = self.blocks.set(name);
                Some(self.checked_block(block, name, span))
            }
            _ => {
                self.expected(
                    "a name",
                    "write `(set NAME VALUE)`; a name is any word but a number",
                );
                None
            }
        }
    }

    fn checked_block(&mut self, block: Variable, name: &str, span: Span) -> Variable {
        if let Some(error) = stray_character(self.source, span) {
            self.diagnostics.report(error);
        } else if block.index() == BLOCKS && !self.has_too_many_blocks {
            self.has_too_many_blocks = true;
            self.diagnostics.report(
                Diagnostic::error(format!("{} would be the 257th block", Quoted(name)))
                    .label(span, format!("LOLZ has only {BLOCKS} blocks, and each name takes one"))
                    .hint("use a name again, once its old value is no longer needed"),
            );
        }
        block
    }

    fn with_operands(
        &mut self,
        form: Form,
        block: Option<Variable>,
        operands: Vec<Statement>,
        closing: Span,
    ) -> Option<StatementKind> {
        let mut operands = operands.into_iter();
        let mut next = || operands.next().map(Box::new);
        let kind = match form {
            Form::Set => Some(block?).zip(next()).map(|(block, it)| StatementKind::Let(block, it)),
            Form::Print => Some(Vec::from_iter(operands.by_ref()))
                .filter(|values| !values.is_empty())
                .map(StatementKind::Print),
            Form::Do => Some(StatementKind::Do(operands.by_ref().collect())),
            Form::If => next().zip(next()).map(|(condition, then)| StatementKind::If {
                condition,
                then,
                otherwise: next(),
            }),
            Form::Remainder => next().zip(next()).map(|(a, b)| StatementKind::Remainder(a, b)),
            Form::Scan => Some(StatementKind::ScanString),
            Form::ScanInteger => Some(StatementKind::ScanInteger),
            Form::Operator(operator) => {
                next().zip(next()).map(|(a, b)| StatementKind::Operator(operator, a, b))
            }
            Form::While => next().map(|condition| StatementKind::Loop {
                condition,
                body: operands.by_ref().collect(),
            }),
        };
        let error = match (kind, operands.next()) {
            (Some(kind), None) => return Some(kind),
            (None, _) => {
                Diagnostic::error("an operand is missing").label(closing, "expected before this")
            }
            (_, Some(extra)) => Diagnostic::error("there are too many operands")
                .label(extra.span, "expected `)` before this"),
        };
        let more = if form == Form::If {
            ", or leave ELSE out; `(do ...)` makes one of several"
        } else {
            ""
        };
        self.diagnostics.report(error.hint(format!("write `{}`{more}", form.usage())));
        None
    }

    /// Digits alone keep their spelling. With a sign they are an integer.
    fn number(&mut self, word: &str, span: Span) -> String {
        match word.parse::<i64>() {
            _ if !word.starts_with('-') => word.into(),
            Ok(integer) => integer.to_string(),
            Err(_) => {
                self.diagnostics.report(
                    Diagnostic::error("this number does not fit in 64 bits")
                        .label(span, format!("the least integer is {}", i64::MIN)),
                );
                String::new()
            }
        }
    }

    /// The value that `text` stands for. `span` includes its quotes.
    fn value(&mut self, text: &str, span: Span) -> Parsed<String> {
        if text.contains('\n') && text.contains(['(', ')']) {
            return Err(unclosed_quote(Span { end: span.start + 1, ..span }));
        }
        let mut characters = text.char_indices();
        while let Some((offset, character)) = characters.next() {
            if text[offset..].starts_with("\\n") {
                characters.next();
            } else if spelling(character).is_none() {
                let start = span.start as usize + 1 + offset;
                let place = Span::new(span.file, start..start + character.len_utf8());
                let error = undecodable(self.source, place);
                self.diagnostics.report(error.unwrap_or_else(|| cannot_spell(character, place)));
                break;
            }
        }
        Ok(text.replace("\\n", "\n"))
    }

    fn expected(&mut self, what: &str, hint: &str) {
        let (token, span) = self.lexer.peek();
        let found = match token {
            Token::End => "the end of the text".into(),
            _ => Quoted(&self.source.text[span.range()]).to_string(),
        };
        self.diagnostics.report(
            Diagnostic::error(format!("expected {what}, found {found}"))
                .label(span, format!("expected {what}"))
                .hint(hint),
        );
    }

    fn warn_of_unset_blocks(&mut self) {
        if let Some(first) = self.blocks.unset_reads().next()
            && self.blocks.assigned().next().is_none()
            && recognises(&self.source.text)
        {
            return self.diagnostics.report(
                Diagnostic::warning("this looks like a LOLZ program, not its readable form")
                    .label(first.span, "taken for a name that is never set")
                    .hint("`esoc disassemble` turns a program into the readable form"),
            );
        }
        for read in self.blocks.unset_reads() {
            let hint = match Form::named(read.name) {
                Some(form) => format!("did you mean `{}`?", form.usage()),
                None => match closest(read.name, self.blocks.assigned()) {
                    Some(name) => format!("did you mean {}?", Quoted(name)),
                    None => "give it a value with `set`, or put it in quotes if it is text".into(),
                },
            };
            self.diagnostics.report(
                Diagnostic::warning(format!("{} is never set", Quoted(read.name)))
                    .label(read.span, "this is always the empty value")
                    .hint(hint),
            );
        }
    }
}

fn unclosed_quote(quote: Span) -> Box<Diagnostic> {
    Diagnostic::error("this text is never closed")
        .label(quote, "it starts here")
        .hint("end it with `\"`")
        .into()
}

fn cannot_spell(character: char, span: Span) -> Diagnostic {
    let hint = match character {
        '-' => "write a negative number without quotes, as in `-5`",
        _ => "a value holds only A to Z, a to z, 0 to 9, spaces, `\\n` and . , : ! ?",
    };
    Diagnostic::error(format!("LOLZ cannot spell {}", Quoted(&character.to_string())))
        .label(span, "none of its alphabets has this")
        .hint(hint)
}
