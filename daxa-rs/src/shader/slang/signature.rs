//! Reads an entry point's semantics and attributes from the source, as `slangc -E` prints it.
//!
//! The SPIR-V has neither, and Slang's reflection leaves out patches, mesh outputs and attributes.
//! The source is known to compile, so this looks only at declarations, and checks nothing.

use std::collections::HashMap;

use crate::spirv::{Declared, Semantic, Signature};

/// How deep namespaces, aliases and structs are followed.
const MAX_DEPTH: usize = 32;
/// Far more fields than any device has locations.
const MAX_FIELDS: usize = 1 << 12;

/// A token, or the tokens from a bracket to its partner.
type Atom<'a> = &'a [&'a str];

/// `None` if the function is not found. An attribute whose value is no plain number is an error.
pub(super) fn read(source: &str, entry_point: &str) -> Option<Result<Signature, String>> {
    let (tokens, mut scope) = (tokens(source), Scope::default());
    scope.add(&tokens, 0);
    let function = scope.functions.get(entry_point)?;

    let mut signature = Signature::default();
    scope.add_function(entry_point, function, &mut signature.varyings);
    if let Some(&[name]) = attribute(function, "patchconstantfunc")
        && let name = name.trim_matches('"')
        && let Some(function) = scope.functions.get(name)
    {
        let mut own = Vec::new();
        scope.add_function(name, function, &mut own);
        signature.varyings.extend(own.into_iter().filter(|it| it.is_output));
    }
    let number = |name| {
        let value = attribute(function, name).map(|tokens| scope.number(tokens, 0));
        value
            .map(|it| it.ok_or(format!("[{name}] needs a number, or a constant that is one")))
            .transpose()
    };
    Some(number("WaveSize").and_then(|wave_size| {
        let max_tess_factor = number("maxtessfactor")?.map(|it| it as f32);
        Ok(Signature { wave_size: wave_size.map(|it| it as u32), max_tess_factor, ..signature })
    }))
}

/// The declarations of all namespaces, by their last name.
#[derive(Default)]
struct Scope<'a> {
    /// Each with the tokens of its body.
    structs: HashMap<&'a str, (Atom<'a>, Vec<Variable<'a>>)>,
    aliases: HashMap<&'a str, Variable<'a>>,
    /// Each up to its body.
    functions: HashMap<&'a str, Vec<Atom<'a>>>,
    constants: HashMap<&'a str, Vec<&'a str>>,
}

/// A field or a parameter, or the result of a function.
#[derive(Clone, Default)]
struct Variable<'a> {
    name: &'a str,
    ty: &'a str,
    /// The tokens between the type's angle brackets.
    arguments: Atom<'a>,
    lengths: Vec<Atom<'a>>,
    semantic: Option<&'a str>,
    is_output: bool,
    has_location: bool,
}

impl<'a> Scope<'a> {
    fn add(&mut self, tokens: Atom<'a>, depth: usize) {
        for item in items(tokens).into_iter().filter(|_| depth < MAX_DEPTH) {
            let place_of = |word| item.iter().position(|it| it[0] == word);
            let word_after = |place: usize| item.get(place + 1).map_or("", |it| it[0]);
            let body = item.last().filter(|it| it[0] == "{").map(|it| inside(it));
            if let (Some(_), Some(body)) = (place_of("namespace"), body) {
                self.add(body, depth + 1);
            } else if let (Some(place), Some(body)) =
                (place_of("struct").or(place_of("class")).filter(|_| place_of("(").is_none()), body)
            {
                let fields = items(body).iter().flat_map(|it| fields(it)).collect();
                let known = self.structs.entry(word_after(place)).or_insert((body, fields));
                // Namespaces may each have a struct of one name. Its fields are then unknown.
                if known.0 != body {
                    known.1.clear();
                }
                self.add(body, depth + 1);
            } else if place_of("typedef").is_some() {
                let alias = variable(&item);
                self.aliases.insert(alias.name, alias);
            } else if let Some(equals) = place_of("=") {
                let (name, value) = (variable(&item[..equals]).name, &item[equals + 1..]);
                match place_of("typealias") {
                    Some(_) => _ = self.aliases.insert(name, variable(&[value, &[&[""]]].concat())),
                    None => _ = self.constants.insert(name, value.concat()),
                }
            } else if let (Some(parameters), Some(_)) = (place_of("("), body) {
                let name =
                    item[..parameters].iter().rfind(|it| it.len() == 1).map_or("", |it| it[0]);
                // A method may have the entry point's name. That is the one with the most semantics.
                let colons = |it: &[Atom<'_>]| it.concat().iter().filter(|&&it| it == ":").count();
                let head = &item[..item.len() - 1];
                if self.functions.get(name).is_none_or(|known| colons(known) < colons(head)) {
                    self.functions.insert(name, head.into());
                }
            }
        }
    }

    fn add_function(&self, name: &str, function: &[Atom<'a>], out: &mut Vec<Declared>) {
        let Some(place) = function.iter().position(|it| it[0] == "(") else { return };
        let parameters = atoms(inside(function[place]));
        for parameter in parameters.split(|it| it[0] == ",").map(variable) {
            self.flatten(&parameter, parameter.name.into(), &mut None, out, 0);
        }
        let result = variable(&[&function[..place], &function[place + 1..]].concat());
        let result = Variable { is_output: true, ..result };
        self.flatten(&result, format!("entryPointParam_{name}"), &mut None, out, 0);
    }

    /// Adds the parts of a variable that are no structs. A semantic on a struct numbers them in
    /// their order, whatever they say themselves: `outer` is the next number.
    fn flatten(
        &self,
        it: &Variable<'a>,
        path: String,
        outer: &mut Option<Semantic>,
        out: &mut Vec<Declared>,
        depth: usize,
    ) {
        if depth > MAX_DEPTH || out.len() > MAX_FIELDS {
            return;
        }
        let is_patch = matches!(it.ty, "InputPatch" | "OutputPatch");
        let is_mesh = matches!(it.ty, "OutputVertices" | "OutputPrimitives");
        if is_patch || is_mesh || self.aliases.contains_key(it.ty) {
            let arguments = atoms(it.arguments);
            let first = arguments.split(|it| it[0] == ",").next().unwrap_or_default();
            let real =
                self.aliases.get(it.ty).cloned().unwrap_or(variable(&[first, &[&[""]]].concat()));
            let (ty, arguments, start) = (real.ty, real.arguments, out.len());
            let inner =
                Variable { ty, arguments, is_output: it.is_output || is_mesh, ..it.clone() };
            self.flatten(&inner, path, outer, out, depth + 1);
            return out[start..].iter_mut().for_each(|it| it.is_control_point |= is_patch);
        }
        let mut own = it.semantic.map(Semantic::new);
        let next = if outer.is_some() { outer } else { &mut own };
        if let Some((_, fields)) = self.structs.get(it.ty) {
            for field in fields {
                let has_location = field.has_location || it.has_location;
                let field = Variable { is_output: it.is_output, has_location, ..field.clone() };
                self.flatten(&field, format!("{path}.{}", field.name), next, out, depth + 1);
            }
            return;
        }
        let Variable { is_output, has_location, .. } = *it;
        out.push(Declared {
            path,
            semantic: next.clone(),
            is_output,
            is_control_point: false,
            has_location,
        });
        if let Some(next) = next {
            // `float3x4` has three rows.
            let rows =
                it.ty.rsplit_once('x').and_then(|(head, _)| head.chars().last()?.to_digit(10));
            let elements = it.lengths.iter().filter_map(|it| self.number(it, 0)).product::<f64>();
            next.index =
                next.index.saturating_add(rows.unwrap_or(1).saturating_mul(elements as u32));
        }
    }

    fn number(&self, tokens: &[&str], depth: usize) -> Option<f64> {
        match *tokens {
            _ if depth > MAX_DEPTH => None,
            ["(", .., ")"] => self.number(&tokens[1..tokens.len() - 1], depth + 1),
            [name] if let Some(value) = self.constants.get(name) => self.number(value, depth + 1),
            [text] => match text.trim_end_matches(['u', 'U']).strip_prefix("0x") {
                Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
                None => text.trim_end_matches(['u', 'U', 'f', 'F']).parse().ok(),
            },
            _ => None,
        }
    }
}

/// The variables that one item of a struct declares, as in `float2 a : A, b : B`.
fn fields<'a>(item: &[Atom<'a>]) -> Vec<Variable<'a>> {
    let head = item.iter().take_while(|it| it[0] != "=");
    let is_other = |it: &Atom<'_>| matches!(it[0], "(" | "{" | "static" | "typedef" | "typealias");
    if head.clone().any(is_other) {
        return Vec::new();
    }
    let mut all: Vec<_> = item.split(|it| it[0] == ",").map(variable).collect();
    let Variable { ty, arguments, .. } = all[0];
    all.iter_mut().for_each(|it| (it.ty, it.arguments) = (ty, arguments));
    all
}

/// Reads `[attributes] modifiers type<arguments> name[lengths] : semantic = value`.
fn variable<'a>(atoms: &[Atom<'a>]) -> Variable<'a> {
    let mut parts =
        atoms.split(|it| it[0] == "=").next().unwrap_or_default().split(|it| it[0] == ":");
    let head = parts.next().unwrap_or_default();
    let mut found = Variable {
        semantic: parts.next_back().and_then(|it| Some(it.first()?[0])),
        is_output: head.iter().any(|it| it[0] == "out"),
        has_location: head.iter().any(|it| {
            it[0] == "[" && it.iter().any(|it| matches!(*it, "location" | "vk_location"))
        }),
        ..Variable::default()
    };
    let mut arguments: Atom<'a> = &[];
    for &atom in head {
        match atom {
            [word] => {
                (found.ty, found.name, found.arguments) = (found.name, word, arguments);
                (arguments, found.lengths) = (&[], Vec::new());
            }
            ["<", ..] => arguments = inside(atom),
            _ => found.lengths.push(inside(atom)),
        }
    }
    found
}

/// The arguments of a function's attribute. Their names have any case.
fn attribute<'a>(function: &[Atom<'a>], name: &str) -> Option<Atom<'a>> {
    let lists = function.iter().filter(|it| it[0] == "[");
    lists.map(|it| &it[it.iter().take_while(|it| **it == "[").count()..]).find_map(|list| {
        let place =
            list.windows(2).position(|it| it[0].eq_ignore_ascii_case(name) && it[1] == "(")?;
        Some(inside(atoms(&list[place + 1..])[0]))
    })
}

/// The declarations among these tokens. Each ends with a semicolon or a body.
fn items<'a>(tokens: Atom<'a>) -> Vec<Vec<Atom<'a>>> {
    let atoms = atoms(tokens);
    let items = atoms.split_inclusive(|it| matches!(it[0], ";" | "{"));
    items.map(|item| item.strip_suffix(&[&[";"][..]]).unwrap_or(item).to_vec()).collect()
}

fn atoms<'a>(mut tokens: Atom<'a>) -> Vec<Atom<'a>> {
    let mut atoms = Vec::new();
    while let Some(&first) = tokens.first() {
        let mut depth = 0;
        // A `<` with no partner before the statement ends is an operator.
        let is_angle = first == "<";
        let inner = tokens.iter().take_while(|it| !is_angle || !matches!(**it, ";" | "{" | "}"));
        let end = inner.clone().position(|&token| {
            depth += match token {
                "(" | "[" | "{" => 1,
                ")" | "]" | "}" => -1,
                "<" if is_angle => 1,
                ">" if is_angle => -1,
                ">>" if is_angle => -2,
                _ => 0,
            };
            depth <= 0
        });
        let atom;
        (atom, tokens) = tokens.split_at(end.unwrap_or(0) + 1);
        atoms.push(atom);
    }
    atoms
}

fn inside<'a>(atom: Atom<'a>) -> Atom<'a> {
    atom.get(1..atom.len() - 1).unwrap_or_default()
}

/// The preprocessor has put a space after each token. Only a string can hold one.
fn tokens(source: &str) -> Vec<&str> {
    let (mut in_string, mut escaped) = (false, false);
    let parts = source.split(move |c: char| {
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        c.is_whitespace() && !in_string
    });
    parts.filter(|it| !it.is_empty()).collect()
}
