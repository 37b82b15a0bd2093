//! Defining and expanding macros.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::cursor::Cursor;
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::source::{Kind, Token, lex, spell};

struct Macro {
    name: Token,
    /// `None` for a macro without parentheses. A last `__VA_ARGS__` stands for `...`.
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
    order: usize,
}

const VARIADIC: &str = "__VA_ARGS__";

/// What is still to be read, last first.
enum Pending {
    Token(Token),
    EndOf(Rc<str>),
}

#[derive(Default)]
pub(super) struct Macros {
    table: HashMap<Rc<str>, Rc<Macro>>,
    /// What `#pragma push_macro` kept of each name.
    saved: HashMap<Rc<str>, Vec<Option<Rc<Macro>>>>,
    /// The macros whose expansion is being read.
    active: HashSet<Rc<str>>,
    argument_depth: usize,
    definitions: usize,
    spent: usize,
    /// Calls that made no sense and were left as they are.
    pub(super) faults: Vec<Error>,
}

impl Macros {
    /// Reads what follows `#define`.
    pub(super) fn define(&mut self, mut line: Cursor) -> Result<()> {
        let name = line.name()?.clone();
        let mut parameters = None;
        if line.rest().first().is_some_and(|next| next.is("(") && !next.follows_space) {
            let names =
                line.group()?.list()?.into_iter().map(|mut parameter| match parameter.peek(0) {
                    "..." => Ok(VARIADIC.into()),
                    _ => Ok(parameter.name()?.text.clone()),
                });
            parameters = Some(names.collect::<Result<_>>()?);
        }
        self.definitions += 1;
        let definition =
            Macro { name, parameters, body: line.rest().to_vec(), order: self.definitions };
        self.table.insert(definition.name.text.clone(), Rc::new(definition));
        Ok(())
    }

    pub(super) fn undefine(&mut self, name: &str) {
        self.table.remove(name);
    }

    pub(super) fn save(&mut self, name: &str) {
        self.saved.entry(name.into()).or_default().push(self.table.get(name).cloned());
    }

    pub(super) fn restore(&mut self, name: &str) {
        match self.saved.get_mut(name).and_then(Vec::pop) {
            Some(Some(definition)) => drop(self.table.insert(name.into(), definition)),
            Some(None) => self.undefine(name),
            None => {}
        }
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    /// The names of the macros that could be constants, in the order of their definitions.
    pub(super) fn plain_names(&self) -> Vec<Token> {
        let mut plain: Vec<_> = self.table.values().filter(|m| m.parameters.is_none()).collect();
        plain.sort_by_key(|definition| definition.order);
        plain.iter().map(|definition| definition.name.clone()).collect()
    }

    /// Counts work against the limit.
    pub(super) fn spend(&mut self, tokens: usize, place: &Place) -> Result<()> {
        self.spent += tokens;
        if self.spent > limits::TOKENS {
            let limit = limits::TOKENS;
            return Err(
                place.error(format!("includes and macros expand to more than {limit} tokens"))
            );
        }
        Ok(())
    }

    pub(super) fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>> {
        let mut pending: Vec<_> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut output = Vec::new();
        while let Some(token) = self.next(&mut pending) {
            let definition = self.table.get(&token.text).filter(|_| !token.is_inert).cloned();
            let Some(definition) = definition else {
                output.push(token);
                continue;
            };
            let arguments = match &definition.parameters {
                None => Some(Vec::new()),
                Some(parameters) => self.arguments(&token, parameters, &mut pending)?,
            };
            let Some(arguments) = arguments else {
                output.push(token);
                continue;
            };
            if self.active.len() + self.argument_depth >= limits::NESTING {
                let limit = limits::NESTING;
                return Err(token.place.error(format!("macros nest more than {limit} deep")));
            }
            let body = self.substitute(&definition, &arguments, &token.place)?;
            self.active.insert(token.text.clone());
            pending.push(Pending::EndOf(token.text));
            pending.extend(body.into_iter().rev().map(Pending::Token));
        }
        Ok(output)
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::EndOf(name) => self.active.remove(&name),
                Pending::Token(mut token) => {
                    token.is_inert |= !self.active.is_empty() && self.active.contains(&token.text);
                    return Some(token);
                }
            };
        }
    }

    /// Takes the arguments of a call, or returns `None` if `name` is not called properly.
    fn arguments(
        &mut self,
        name: &Token,
        parameters: &[Rc<str>],
        pending: &mut Vec<Pending>,
    ) -> Result<Option<Vec<Vec<Token>>>> {
        let Some(next) = self.next(pending) else { return Ok(None) };
        if !next.is("(") {
            pending.push(Pending::Token(next));
            return Ok(None);
        }
        let is_variadic = parameters.last().is_some_and(|last| **last == *VARIADIC);
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let Some(token) = self.next(pending) else {
                self.faults
                    .push(name.place.error(format!("the call of `{}` is never closed", name.text)));
                return Ok(None);
            };
            self.spend(1, &name.place)?;
            match &*token.text {
                ")" if depth == 0 => break,
                "," if depth == 0 && !(is_variadic && arguments.len() + 1 == parameters.len()) => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            argument.push(token);
        }
        if !(parameters.is_empty() && argument.is_empty()) {
            arguments.push(argument);
        }
        if is_variadic && arguments.len() + 1 == parameters.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            let message = format!("macro `{}` takes {wanted} arguments, not {given}", name.text);
            self.faults.push(name.place.error(message));
            return Ok(None);
        }
        Ok(Some(arguments))
    }

    /// The body with its arguments in place. It stands at `call`, which is where errors point.
    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        call: &Place,
    ) -> Result<Vec<Token>> {
        let parameters = definition.parameters.as_deref().unwrap_or_default();
        let argument =
            |token: &Token| Some(&arguments[parameters.iter().position(|p| *p == token.text)?]);
        let mut body = definition.body.iter().peekable();
        let mut output: Vec<Token> = Vec::new();
        let (mut is_pasting, mut left_is_empty) = (false, true);
        while let Some(token) = body.next() {
            self.spend(1 + parameters.len() / 8, call)?;
            if token.is("##") {
                is_pasting = true;
                continue;
            }
            let quoted = body.peek().filter(|_| token.is("#")).and_then(|next| argument(next));
            let mut piece = match (quoted, argument(token)) {
                (Some(quoted), _) => {
                    body.next();
                    self.spend(quoted.len(), call)?;
                    let text = made_text(format!("\"{}\"", spell(quoted)), call)?;
                    vec![Token { kind: Kind::Quoted, text, place: call.clone(), ..token.clone() }]
                }
                (_, Some(raw)) if is_pasting || body.peek().is_some_and(|next| next.is("##")) => {
                    raw.clone()
                }
                (_, Some(raw)) => {
                    self.spend(raw.len(), call)?;
                    self.expand_argument(raw, call)?
                }
                (None, None) => vec![Token { place: call.clone(), ..token.clone() }],
            };
            self.spend(piece.len().saturating_sub(1), call)?;
            let is_empty = piece.is_empty() && (left_is_empty || !is_pasting);
            if is_pasting
                && !left_is_empty
                && !piece.is_empty()
                && let Some(left) = output.pop()
            {
                output.extend(paste(left, piece.remove(0))?);
            }
            output.append(&mut piece);
            (is_pasting, left_is_empty) = (false, is_empty);
        }
        Ok(output)
    }

    fn expand_argument(&mut self, argument: &[Token], call: &Place) -> Result<Vec<Token>> {
        if self.argument_depth >= limits::NESTING {
            return Err(call.error(format!("macros nest more than {} deep", limits::NESTING)));
        }
        self.argument_depth += 1;
        let expanded = self.expand(argument.to_vec());
        self.argument_depth -= 1;
        expanded
    }
}

/// Joins two tokens, or leaves them apart if together they are not one token.
fn paste(left: Token, right: Token) -> Result<Vec<Token>> {
    let text = made_text(format!("{}{}", left.text, right.text), &left.place)?;
    let lexed = lex(&text, &left.place.file).map(|(lines, _)| lines.concat());
    Ok(match lexed.as_deref() {
        Ok([joined]) => vec![Token { kind: joined.kind, text, is_inert: false, ..left }],
        _ => vec![left, right],
    })
}

fn made_text(text: String, place: &Place) -> Result<Rc<str>> {
    if text.len() > limits::TOKEN_BYTES {
        let limit = limits::TOKEN_BYTES;
        return Err(place.error(format!("a macro makes a token of more than {limit} bytes")));
    }
    Ok(text.into())
}
