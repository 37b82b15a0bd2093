//! Seeded random constants, in each form that a header can give one.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Integer,
    Float,
    Double,
}

/// A header with one constant to compare, which may be made of others.
pub(super) struct Case {
    pub(super) name: String,
    pub(super) text: String,
    pub(super) kind: Kind,
    /// One of the constant's scalars, as Rust, C++, GLSL and HLSL spell it.
    pub(super) scalars: Vec<[String; 4]>,
}

const INTEGERS: [&str; 27] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "010",
    "100",
    "255",
    "65536",
    "16777217",
    "2147483647",
    "2147483648",
    "4294967295",
    "0x7FFFFFFF",
    "0x80000000",
    "0xFF000000",
    "0xFFFFFFFF",
    "1u",
    "3u",
    "24u",
    "0xFF000000u",
    "4294967295u",
    "1l",
    "3ul",
    "0x7FFFFFFFl",
    "0xFFFFFFFFl",
    "5000000000l",
];
const FLOATS: [&str; 14] = [
    "0.1",
    "0.5",
    "1.0",
    "2.",
    ".25",
    "3.14159265358979",
    "180.0",
    "0.99",
    "1e-10",
    "1e30",
    "16777217.0",
    "0.1f",
    "2.5f",
    "149597870.7",
];
const INTEGER_TYPES: [&str; 10] = [
    "daxa_i32", "daxa_u32", "daxa_i64", "daxa_u64", "int", "uint32_t", "int8_t", "uint8_t",
    "int16_t", "uint16_t",
];

impl Case {
    pub(super) fn new(seed: u64) -> Self {
        let mut writer =
            Writer { rng: Rng::with_seed(seed), seed, text: String::new(), helpers: 0 };
        let kind = writer.pick(&[
            Kind::Integer,
            Kind::Integer,
            Kind::Integer,
            Kind::Float,
            Kind::Float,
            Kind::Double,
        ]);
        let name = format!("K{seed}");
        let (declaration, paths) = writer.declaration(&name, kind);
        Self {
            name: format!("constant{seed}"),
            text: format!("#include <daxa/daxa.inl>\n{}{declaration}\n", writer.text),
            kind,
            scalars: paths
                .into_iter()
                .map(|paths| paths.map(|path| format!("{name}{path}")))
                .collect(),
        }
    }
}

struct Writer {
    rng: Rng,
    seed: u64,
    /// The declarations that the constant needs before it.
    text: String,
    helpers: u32,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn fresh_name(&mut self) -> String {
        self.helpers += 1;
        format!("H{}x{}", self.seed, self.helpers)
    }

    fn declaration(&mut self, name: &str, kind: Kind) -> (String, Vec<[String; 4]>) {
        let same = |paths: &[&str]| paths.iter().map(|path| [*path; 4].map(String::from)).collect();
        let ty = match kind {
            Kind::Integer => self.pick(&INTEGER_TYPES[..4]),
            Kind::Float => "daxa_f32",
            Kind::Double => "double",
        };
        // Not every language converts by itself, least of all between braces.
        let [a, b] = [(); 2].map(|()| format!("{ty}({})", self.expression(kind, 2)));
        match (self.rng.u8(..12), kind) {
            (0..=2, Kind::Integer | Kind::Float) => {
                (format!("#define {name} {}", self.expression(kind, 3)), same(&[""]))
            }
            (3, Kind::Integer | Kind::Float) => {
                let value = self.fresh_name();
                let text = format!(
                    "#define {value} {ty}vec2({a}, {b})\nstatic const {ty}vec2 {name} = {value};"
                );
                (text, same(&[".x", ".y"]))
            }
            (4, Kind::Integer | Kind::Float) => {
                (format!("static const {ty}vec2 {name} = {{{a}, {b}}};"), same(&[".x", ".y"]))
            }
            (5, _) => {
                (format!("static const {ty} {name}[] = {{{a}, {b}}};"), same(&["[0]", "[1]"]))
            }
            (6, _) => {
                let owner = self.fresh_name();
                let text = format!(
                    "struct {owner} {{ {ty} a, b[1]; }};\nstatic const {owner} {name} = {{{a}, {{{b}}}}};"
                );
                (text, same(&[".a", ".b[0]"]))
            }
            (7, Kind::Float) => {
                let mirrored = if self.rng.bool() { &a } else { "7.0f" };
                let text = format!(
                    "static const daxa_f32mat2x2 {name} = {{{{1.0f, {a}}}, {{{mirrored}, 2.0f}}}};"
                );
                let paths = [
                    [".columns[0][1]", ".x.y", "[0][1]", "[1][0]"],
                    [".columns[1][0]", ".y.x", "[1][0]", "[0][1]"],
                ];
                (text, paths.map(|paths| paths.map(String::from)).into())
            }
            (7 | 8, Kind::Integer) => {
                let condition = self.condition(2);
                (
                    format!("#if {condition}\n#define {name} 1\n#else\n#define {name} 2\n#endif"),
                    same(&[""]),
                )
            }
            (9, Kind::Double) => {
                let literal = self.pick(&FLOATS[..11]);
                let text = format!(
                    "#if DAXA_SHADER\nstatic const double {name} = {literal}lf;\n#else\n\
                     static const double {name} = {literal};\n#endif"
                );
                (text, same(&[""]))
            }
            _ => (format!("static const {ty} {name} = {a};"), same(&[""])),
        }
    }

    /// An expression that each language takes: GLSL mixes no booleans, and no 64-bit integers with floats.
    fn expression(&mut self, kind: Kind, depth: u32) -> String {
        let is_integer = kind == Kind::Integer;
        if depth == 0 || self.rng.u8(..5) == 0 {
            return self.pick(if is_integer { &INTEGERS[..] } else { &FLOATS }).to_owned();
        }
        let a = self.expression(kind, depth - 1);
        let ty = match kind {
            Kind::Integer => self.pick(&INTEGER_TYPES),
            Kind::Float => "float",
            Kind::Double => self.pick(&["float", "double"]),
        };
        match self.rng.u8(..14) {
            0 => format!("{ty}({a})"),
            1 if is_integer => format!("daxa_i32({})", self.expression(Kind::Float, depth - 1)),
            1 => format!("{ty}({})", self.expression(Kind::Integer, depth - 1)),
            2 => format!(
                "({} {a})",
                self.pick(if is_integer { &["-", "~", "+"][..] } else { &["-"] })
            ),
            3 => {
                let [b, c, d] = [(); 3].map(|()| self.expression(kind, depth - 1));
                format!("({a} {} {b} ? {c} : {d})", self.pick(&["<", ">=", "==", "!="]))
            }
            4 => {
                let name = self.fresh_name();
                self.text += &match self.rng.bool() {
                    true => format!("#define {name} {a}\n"),
                    false => format!("static const {ty} {name} = {ty}({a});\n"),
                };
                name
            }
            5 | 6 if is_integer => {
                format!(
                    "({a} {} {})",
                    self.pick(&["<<", ">>"]),
                    self.pick(&["1", "4", "24u", "31", "40"])
                )
            }
            5 => format!("({a} {} {})", self.pick(&["*", "/"]), self.pick(&INTEGERS[1..22])),
            7 if is_integer => {
                let [b, c] = [(); 2].map(|()| self.expression(kind, 0));
                format!("({ty}({b}) {} {ty}({c}))", self.pick(&["+", "-", "*"]))
            }
            8 if is_integer && self.rng.u8(..3) == 0 => self.size(),
            _ => {
                let operators = ["+", "-", "*", "/", "%", "&", "|", "^"];
                let operator = self.pick(&operators[..if is_integer { 8 } else { 4 }]);
                format!("({a} {operator} {})", self.expression(kind, depth - 1))
            }
        }
    }

    /// A `sizeof`, which GLSL lacks, so there it is what the host has.
    fn size(&mut self) -> String {
        let (fields, bytes) = self.pick(&[
            ("daxa_u64 a; daxa_u32 b;", 16),
            ("daxa_u32 a; daxa_u64 b;", 16),
            ("daxa_b32 a; daxa_f32vec3 b;", 16),
            ("daxa_f32 a; daxa_b32vec2 b;", 12),
        ]);
        let [owner, name] = [(); 2].map(|()| self.fresh_name());
        self.text += &format!(
            "struct {owner} {{ {fields} }};\n#if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL\n#define {name} \
             daxa_u32({bytes})\n#else\n#define {name} daxa_u32(sizeof({owner}))\n#endif\n"
        );
        name
    }

    fn condition(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self
                .pick(&[
                    "0",
                    "1",
                    "2",
                    "8",
                    "010",
                    "true",
                    "false",
                    "65536",
                    "0x7FFFFFFF",
                    "0xFFFFFFFF",
                ])
                .to_owned();
        }
        let [a, b] = [(); 2].map(|()| self.condition(depth - 1));
        format!("({a} {} {b})", self.pick(&["+", "*", "-", "&", "<", ">", "==", "&&", "||"]))
    }
}
