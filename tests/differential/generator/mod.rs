//! Makes a well-typed, terminating program from a seed.
//!
//! A program is a few definitions and then top-level expressions that call them, every item on
//! one line. Arguments arrive through loops and through `hide`, so that the optimiser cannot
//! work out the answers and the generated code has to.

mod expressions;
mod functions;
mod literals;
mod patterns;
mod rules;
mod types;

use discoc_check::Type;

use functions::Function;

/// Polymorphic definitions that the rules use, as paragraphs. A program gets those that it needs.
const HELPERS: &str = include_str!("helpers.disco");

pub fn generate(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut generator = Generator {
        edginess: random.choice([0, 10, 30, 70]).unwrap_or_default(),
        plumbing: random.choice([10, 30, 30, 100]).unwrap_or_default(),
        random,
        tree: Type::UNIT,
        palette: vec![],
        scope: vec![],
        functions: vec![],
        received: vec![],
        names: 0,
        lines: vec![],
    };
    generator.choose_types();
    if generator.chance(25) {
        generator.arithmetic_program();
    } else {
        generator.mixed_program();
    }
    generator.finish()
}

struct Generator {
    random: fastrand::Rng,
    /// The percentage of numbers that are near the size of a word.
    edginess: usize,
    /// How readily, in percent, it takes a rule that suits any type and so only moves values about.
    plumbing: usize,
    /// The definition of the recursive type.
    tree: Type,
    palette: Vec<Type>,
    scope: Vec<(String, Type)>,
    functions: Vec<Function>,
    /// The patterns of the clause that is being written.
    received: Vec<String>,
    names: usize,
    lines: Vec<String>,
}

impl Generator {
    /// One function of two numbers, applied to many pairs.
    fn arithmetic_program(&mut self) {
        (self.edginess, self.plumbing) = (65, 10);
        let ty = self.number_type();
        self.palette = vec![ty.clone()];
        let result = self.pick(&[ty.clone(), ty.clone(), ty.clone(), Type::BOOL]);
        let function = self.plain_function(vec![ty.clone(), ty.clone()], result);
        let [xs, ys] = [(); 2].map(|()| {
            (0..6)
                .map(|_| self.nonzero(&ty))
                .collect::<Vec<_>>()
                .join(", ")
        });
        let call = function.call(&["x".into(), "y".into()]);
        self.lines
            .push(format!("[{call} | x in [{xs}], y in [{ys}]]"));
    }

    fn mixed_program(&mut self) {
        if self.chance(20) {
            let (name, ty, size) = (
                self.fresh("constant"),
                self.some_type('a'),
                self.random.usize(..3),
            );
            let value = self.expression(&ty, size);
            self.lines.extend([
                format!("{name} : {}", types::show(&ty)),
                format!("{name} = {value}"),
            ]);
            self.scope.push((name, ty));
        }
        let mut defined = vec![];
        for _ in 0..if self.chance(12) { 2 } else { 1 } {
            defined.push(if self.chance(55) {
                self.recursive_function()
            } else {
                let parameters = (0..self.random.usize(1..4))
                    .map(|_| self.some_type('a'))
                    .collect();
                let result = self.some_type('a');
                self.plain_function(parameters, result)
            });
        }
        for function in defined {
            let line = self.exercise(&function);
            self.lines.push(line);
        }
    }

    /// An expression that calls the function, on arguments that it either owns or shares.
    fn exercise(&mut self, function: &Function) -> String {
        let mut values: Vec<_> = function
            .parameters
            .iter()
            .map(|ty| self.argument(ty))
            .collect();
        if let Some(most) = function.most_steps {
            let most = self.pick(&[3, 7, most]);
            values[0] = self.random.usize(1..=most).to_string();
        }
        let names: Vec<_> = function
            .parameters
            .iter()
            .map(|_| self.fresh("v"))
            .collect();
        let result = self.observe(function.call(&names), &function.result);
        let (whole, names, values) = (
            Type::tuple(function.parameters.iter().cloned()),
            names.join(", "),
            values.join(", "),
        );
        let ty = types::show(&whole);
        let lambda = |body: &str| format!("\\(({names}) : {ty}). {body}");
        match self.random.usize(..4) {
            0 if types::admits('o', &whole) => format!(
                "({})(hide(1, ({values})))",
                lambda(&format!("({result}, {names})"))
            ),
            1 if function.most_steps.is_none() => {
                format!(
                    "each({}, [({values}), {}])",
                    lambda(&result),
                    self.literal(&whole, 2)
                )
            }
            _ => format!("({})(hide(1, ({values})))", lambda(&result)),
        }
    }

    fn argument(&mut self, ty: &Type) -> String {
        match ty {
            Type::Container(..) | Type::Map(..) | Type::Fun(..) if self.chance(35) => {
                self.expression(ty, 1)
            }
            Type::User(..) => self.literal(ty, 4),
            _ => self.literal(ty, 2),
        }
    }

    /// Makes a value into one that can be printed, by applying the functions in it.
    fn observe(&mut self, value: String, ty: &Type) -> String {
        if types::admits('o', ty) {
            return format!("({value} : {})", types::show(ty));
        }
        let (a, b) = (self.fresh("part"), self.fresh("part"));
        match ty {
            Type::Fun(argument, result) => {
                let applied = format!("({value}({}))", self.literal(argument, 1));
                self.observe(applied, result)
            }
            Type::Pair(first, second) => {
                let parts = format!(
                    "({}, {})",
                    self.observe(a.clone(), first),
                    self.observe(b.clone(), second)
                );
                format!("{{? {parts} when {value} is ({a}, {b}) ?}}")
            }
            Type::Sum(left, right) => {
                let (left, right) = (
                    self.observe(a.clone(), left),
                    self.observe(b.clone(), right),
                );
                format!("either(\\{a}. left({left}), \\{b}. right({right}), {value})")
            }
            _ => format!(
                "[{} | {a} in {value}]",
                self.observe(a.clone(), ty.parts()[0])
            ),
        }
    }

    fn finish(self) -> String {
        let mut text = self.lines.join("\n") + "\n";
        let tree = format!("type {} = {}", types::TREE, types::show(&self.tree));
        let mut unused: Vec<&str> = HELPERS.split("\n\n").chain([tree.as_str()]).collect();
        while let Some(place) = unused
            .iter()
            .position(|helper| mentions(&text, defined_name(helper)))
        {
            text = format!("{}\n{text}", unused.remove(place).trim_end());
        }
        format!("using NoStdLib\nusing Primitives\n{text}")
    }

    fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let result = body(self);
        self.scope.truncate(outer);
        result
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.random.usize(..100) < percent
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric())
}

fn mentions(text: &str, name: &str) -> bool {
    text.contains(name) && words(text).any(|word| word == name)
}

fn defined_name(helper: &str) -> &str {
    let code = helper.lines().filter(|line| !line.starts_with("--"));
    code.flat_map(words)
        .find(|word| *word != "type")
        .expect("a helper has a name")
}
