//! The ways in which a header can spell a length, a field and a struct.

use fastrand::Rng;

const NOT_GLSL: &str = "#if DAXA_LANGUAGE != DAXA_LANGUAGE_GLSL";

/// The text of one struct, as it grows.
pub(super) struct Text {
    name: String,
    before: String,
    body: String,
    /// Whether it keeps to what C has.
    pub(super) is_c: bool,
}

impl Text {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.to_owned(), before: String::new(), body: String::new(), is_c: true }
    }

    fn fresh_name(&self) -> String {
        format!("N{}x{}", self.name, self.before.len())
    }

    /// An expression that is `length` in C++.
    pub(super) fn length(&mut self, length: usize, rng: &mut Rng) -> String {
        let name = self.fresh_name();
        match rng.u8(..16) {
            0 | 1 => self.before += &format!("#define {name} ({} / 2)\n", 2 * length + 1),
            2 | 3 => {
                self.is_c = false;
                self.before += &format!("static const daxa_u32 {name} = {length};\n");
            }
            4 => {
                self.is_c = false;
                self.before += &format!("{NOT_GLSL}\nstatic const daxa_u32 {name} = 5;\n#endif\n");
                let in_glsl = if rng.bool() { length } else { 5 };
                self.body += &format!(
                    "{NOT_GLSL}\nstatic const daxa_u32 {name} = {length};\n#else\n#define {name} {in_glsl}\n#endif\n"
                );
            }
            5 => {
                return format!("{} + (0x80000000 >> 31)", length + 3)
                    + " - 4 + (0xFFFFFFFF > 0 ? 0 : 5)";
            }
            6 => {
                self.is_c = false;
                let condition = rng.choice(["true", "1", "0xFFFFFFFF > 0", "!false"]).unwrap();
                self.before += &format!(
                    "#if {condition}\n#define {name} {length}\n#else\n#define {name} 4\n#endif\n"
                );
            }
            _ => return length.to_string(),
        }
        name
    }

    /// Adds the field `declarator`, which is a name and its dimensions.
    pub(super) fn field(&mut self, ty: &str, declarator: &str, rng: &mut Rng) {
        let name = self.fresh_name();
        let plain_end = format!("; // {ty}\n");
        match rng.u8(..20) {
            0 | 1 => {
                self.before += &format!(
                    "{NOT_GLSL}\ntypedef {ty} {name};\n#else\n#define {name} {ty}\n#endif\n"
                );
                self.body += &format!("{name} {declarator};\n");
            }
            2 => {
                self.before += &format!("#define {name}(T, NAME) T NAME;\n");
                self.body += &format!("{name}({ty}, {declarator})\n");
            }
            3 => {
                self.is_c = false;
                self.before += &format!("{NOT_GLSL}\ntypedef daxa_f32mat4x4 {name};\n#endif\n");
                self.body += &format!(
                    "{NOT_GLSL}\ntypedef {ty} {name};\n#else\n#define {name} {ty}\n#endif\n{name} {declarator};\n"
                );
            }
            4 => {
                let bytes = 8 << rng.u8(..2);
                self.body += &format!("{ty} {declarator}\n{}\n;\n", for_host(bytes));
            }
            5 => {
                self.body += &format!(
                    "#ifdef __cplusplus\nint {name}{}() const {{ return 1; }}\n#endif\n{ty} {declarator};\n",
                    self.body.len()
                );
            }
            6 if !declarator.contains('[') && ty.ends_with("32") && !ty.ends_with("b32") => {
                self.body += &format!("{ty} {declarator} DAXA_DEFAULT(1);\n");
            }
            _ if self.body.ends_with(&plain_end) => {
                self.body.truncate(self.body.len() - plain_end.len());
                self.body += &format!(", {declarator}{plain_end}");
            }
            _ => self.body += &format!("{ty} {declarator}{plain_end}"),
        }
    }

    pub(super) fn finish(self, rng: &mut Rng) -> String {
        let Self { name, before, body, .. } = self;
        let for_c = format!(
            "#if DAXA_LANGUAGE == DAXA_LANGUAGE_C\ntypedef struct {name} {name};\n#endif\n"
        );
        let definition = match rng.u8(..24) {
            0 => format!("struct\n{}\n{name}\n{{\n{body}}};\n", for_host(8 << rng.u8(..2))),
            1 => format!(
                "#if !DAXA_SHADER\n_Pragma(\"pack(push, {})\")\n#endif\nstruct {name}\n{{\n{body}}};\n\
                 #if !DAXA_SHADER\n_Pragma(\"pack(pop)\")\n#endif\n",
                2 << rng.u8(..3)
            ),
            2 | 3 => format!(
                "#if DAXA_SHADER\nstruct {name}\n#else\ntypedef struct {name}\n#endif\n{{\n{body}}}\n\
                 #if !DAXA_SHADER\n{name}\n#endif\n;\n"
            ),
            4 => format!(
                "#ifdef __cplusplus\nextern \"C\" {{\n#endif\nstruct {name}\n{{\n{body}}};\n#ifdef __cplusplus\n}}\n#endif\n"
            ),
            _ => format!("struct {name}\n{{\n{body}}};\n"),
        };
        before + &definition + &for_c
    }
}

/// An alignment that only some of the host's compilers see.
fn for_host(bytes: u32) -> String {
    format!("#if defined(__GNUC__)\n__attribute__((aligned({bytes})))\n#endif")
}
