//! Parses the definitions of variables, constants, functions and classes.

use super::block::Surroundings;
use super::construct::BlockKind;
use super::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, Hint};
use crate::frontend::rilolcode::token::Keyword::{self, *};
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::{
    Attribute, Block, Class, Function, Initial, Name, StatementKind, Variable, VariableId,
    VariableKind,
};

const WITH_VALUE: &[Keyword] = &[AND, INITIALIZE, IT, TO];
const WITH_TYPE: &[Keyword] = &[AND, SET, ITS, TYPE, TO];
const TYPED_VALUE: &str = "write `AND INITIALIZE IT TO FORCIBLY CHANGE THE VALUE OF value TO type`";

impl Parser<'_, '_> {
    /// Reads the name of a new variable.
    pub(super) fn variable(
        &mut self,
        role: &str,
        kind: VariableKind,
        global: bool,
    ) -> Parsed<VariableId> {
        let Name::<()> { symbol: name, span, .. } = self.name(role)?;
        let owner = self.surroundings.function;
        let variable = Variable { name, span, kind, owner, global, previous: None };
        let id = self.shared.program.variables.push(variable);
        self.shared.notes.define(id);
        Ok(id)
    }

    /// define = "DEFINE" ((name | interpret) initial | "AN" "OBJECT" (name | interpret) copy)
    pub(super) fn define(&mut self) -> Parsed<StatementKind> {
        self.advance();
        if self.at(A) && self.ahead(1).is_name() && self.ahead(2) == NAMED.into() {
            self.advance();
            return Err(self.expected("`FUNCTION` or `CLASS`"));
        }
        if self.ahead(1) == CONSTANT.into() || self.ahead(1) == ATTRIBUTE.into() {
            let hint = "write `DECLARE A CONSTANT name` or `DECLARE AN ATTRIBUTE name`";
            let hint = Hint::fix(hint, self.previous().span, "DECLARE");
            return Err(self.fail(
                Diagnostic::error("constants and attributes are declared, not defined")
                    .label(self.previous().span, "expected `DECLARE`")
                    .hint(hint),
            ));
        }
        let initial = if self.eat(AN) {
            self.expect(&[OBJECT])?;
            Self::copy
        } else {
            Self::initial
        };
        if self.at(INTERPRET) {
            let name = self.interpret()?;
            return Ok(StatementKind::DefineInterpreted { name, initial: initial(self)? });
        }
        let variable = self.variable("a variable", VariableKind::Plain, self.at_top_level())?;
        Ok(StatementKind::Define { variable, initial: initial(self)? })
    }

    /// initial = ("AND" "INITIALIZE" "IT" "TO" expression | "AND" "SET" "ITS" "TYPE" "TO" type)?
    fn initial(&mut self) -> Parsed<Initial> {
        if self.at(TokenKind::Newline) {
            return Ok(Initial::Nil);
        }
        if self.at('=') {
            let hint = "write `AND INITIALIZE IT TO` in place of `=`";
            let sign = self.peek().span;
            let hint = Hint::fix(hint, sign, self.spaced(sign, "AND INITIALIZE IT TO"));
            return Err(self.expected_with("`AND`", Some(hint)));
        }
        if self.one_of(&[WITH_VALUE, WITH_TYPE])? == 0 {
            let value = self.expression()?;
            return self.end_of_initial().map(|()| Initial::Value(value));
        }
        if self.at(THE) {
            let hint = "to copy an object, start with `DEFINE AN OBJECT`";
            return Err(self.expected_with("a type", Some(hint.into())));
        }
        let name = self.type_name()?;
        self.end_of_initial().map(|()| Initial::OfType(name))
    }

    /// Refuses a type after an initial value, or a value after a type.
    fn end_of_initial(&mut self) -> Parsed<()> {
        if !self.at_words(WITH_VALUE) && !self.at_words(WITH_TYPE) {
            return Ok(());
        }
        let hint = format!("give a type or a value, not both; {TYPED_VALUE}");
        Err(self.expected_with("the end of the line", Some(hint.into())))
    }

    /// copy = "AND" "SET" "ITS" "TYPE" "TO" "THE" "TYPE" "OF" expression
    fn copy(&mut self) -> Parsed<Initial> {
        self.expect(WITH_TYPE)?;
        if !self.at(THE) {
            let hint = "`AN OBJECT` copies one; for a new object, leave those two words out";
            return Err(self.expected_with("`THE TYPE OF`", Some(hint.into())));
        }
        self.expect(&[THE, TYPE, OF])?;
        self.expression().map(Initial::CopyOf)
    }

    /// constant = "DECLARE" "A" "CONSTANT" name ("AND" "INITIALIZE" "IT" "TO" expression)?
    pub(super) fn constant(&mut self) -> Parsed<StatementKind> {
        self.one_of(&[&[DECLARE, A, CONSTANT], &[DECLARE, AN, ATTRIBUTE]])?;
        let has_value = self.ahead(1) != TokenKind::Newline;
        let kind = if has_value { VariableKind::Constant } else { VariableKind::AssignOnce };
        let variable = self.variable("a constant", kind, self.at_top_level())?;
        if self.at_words(&[AND, SET]) {
            self.advance();
            let hint = format!("a constant has the type of its value; {TYPED_VALUE}");
            return Err(self.expected_with("`INITIALIZE IT TO`", Some(hint.into())));
        }
        let initial = if has_value {
            self.expect(WITH_VALUE)?;
            let value = self.expression()?;
            self.end_of_initial()?;
            Initial::Value(value)
        } else {
            Initial::Nil
        };
        Ok(StatementKind::Define { variable, initial })
    }

    /// attribute = "DECLARE" "AN" "ATTRIBUTE" name initial
    pub(super) fn attribute(&mut self) {
        let attribute = self.line(|parser| {
            parser.expect(&[DECLARE, AN, ATTRIBUTE])?;
            let Name::<()> { symbol: name, span, .. } = parser.name("an attribute")?;
            Ok(Attribute { name, span, initial: parser.initial()? })
        });
        match (attribute, self.surroundings.class) {
            (Some(attribute), Some(class)) => {
                self.shared.program.classes[class].attributes.push(attribute);
            }
            (Some(attribute), None) => self.misplaced(
                Diagnostic::error("an attribute is declared right inside a class")
                    .label(attribute.span, "this one is not")
                    .hint("`DEFINE` makes a variable; in a method, `SET SELF.name` declares too"),
            ),
            (None, _) => {}
        }
    }

    /// function = "DEFINE" ("A" "FUNCTION" | ("A" | "AN") "INIT") title parameters? body
    pub(super) fn function(&mut self) {
        let (start, class) = (self.peek().span, self.surroundings.class);
        let header = self.position;
        if class.is_none() && self.ahead(2) == INIT.into() {
            self.misplaced_definition(
                Diagnostic::error("an `INIT` is a method, and stands right inside a class")
                    .label(start, "this one does not")
                    .hint("outside a class, write `DEFINE A FUNCTION NAMED`"),
            );
        } else if class.is_none() {
            self.require_top_level("a function is defined");
        }
        let openings: [&[_]; 3] = [&[DEFINE, A, FUNCTION], &[DEFINE, A, INIT], &[DEFINE, AN, INIT]];
        let title = self.one_of(&openings).and_then(|_| self.title("a function"));
        let Ok(Name { symbol: name, span, .. }) = title else {
            return self.skip_definition(header);
        };

        let program = &mut self.shared.program;
        let function = Function { name, span, class, parameters: Vec::new(), body: Block::new() };
        let id = program.functions.push(function);
        if let Some(class) = class {
            program.classes[class].methods.push(id);
        }
        let surroundings = Surroundings { function: Some(id), ..Surroundings::default() };
        let outer = std::mem::replace(&mut self.surroundings, surroundings);
        let parameters = self.parameters(class.map(|_| span));
        self.surroundings = outer;
        let body = self.body(header, parameters.is_ok(), surroundings);
        self.note_extent(span, header);
        let function = &mut self.shared.program.functions[id];
        (function.parameters, function.body) = (parameters.unwrap_or_default(), body);
    }

    /// class = "DEFINE" "A" "CLASS" title "{" (attribute | function | "PASS")* "}"
    pub(super) fn class(&mut self) {
        let header = self.position;
        self.require_top_level("a class is defined");
        let title = self.expect(&[DEFINE, A, CLASS]).and_then(|()| self.title("a class"));
        let Ok(Name { symbol: name, span, .. }) = title else {
            return self.skip_definition(header);
        };
        let id = self.shared.program.classes.push(Class {
            name,
            span,
            attributes: Vec::new(),
            methods: Vec::new(),
            init: None,
            objects_are_true: true,
        });
        let body = self.body(header, true, Surroundings { class: Some(id), ..Default::default() });
        self.note_extent(span, header);
        if let Some(stray) = body.iter().find(|line| !matches!(line.kind, StatementKind::Pass)) {
            self.misplaced_definition(
                Diagnostic::error("a class holds only attributes and methods")
                    .label(stray.span, "this is neither")
                    .hint("write `DECLARE AN ATTRIBUTE name`, or move this into a method"),
            );
        }
    }

    /// title = "NAMED" name "."?
    fn title(&mut self, role: &str) -> Parsed<Name<()>> {
        self.expect(&[NAMED])?;
        let name = self.name(role)?;
        self.eat('.');
        Ok(name)
    }

    /// body = ":"? line-end? "{" (line-end statement*)? "}"
    fn body(&mut self, header: usize, header_is_sound: bool, inside: Surroundings) -> Block {
        if header_is_sound {
            self.eat(':');
        } else {
            self.skip_header(header);
        }
        if self.at(TokenKind::Newline) && self.ahead(1) == '{'.into() {
            self.advance();
        }
        let opening = self.peek().span;
        if !self.eat('{') {
            if header_is_sound {
                self.expected("`{`");
            }
            self.doubt_blocks();
            self.recover(header);
            return Block::new();
        }
        if !self.at('}') && self.end_of_line().is_err() {
            self.doubt_blocks();
            self.recover(header);
        }
        self.enclosed(BlockKind::Braces, opening, inside, Self::block).unwrap_or_default()
    }

    fn skip_header(&mut self, header: usize) {
        self.brackets.clear();
        while !(self.at(TokenKind::Newline) || self.at(TokenKind::EndOfFile) || self.at_body()) {
            self.advance();
        }
        self.doubt_names(header);
    }

    pub(super) fn at_body(&self) -> bool {
        self.at('{') && self.ahead(1) == TokenKind::Newline
    }

    /// Gives up on a definition that has no name. Its body is read as loose statements.
    fn skip_definition(&mut self, header: usize) {
        self.doubt_blocks();
        self.body(header, false, Surroundings::default());
    }

    pub(super) fn require_top_level(&mut self, what: &str) {
        if !self.at_top_level() {
            self.misplaced_definition(
                Diagnostic::error(format!("{what} only at top level"))
                    .label(self.peek().span, "this is inside a block")
                    .hint("move it out; its names are then visible everywhere"),
            );
        }
    }

    fn misplaced_definition(&mut self, error: Diagnostic) {
        self.misplaced(error);
        self.shared.doubts.scopes = true;
    }
}
