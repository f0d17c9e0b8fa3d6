//! Runs the [schedule](super::schedule). A debug build verifies the IR after each pass.

use cranelift_entity::PrimaryMap;

use super::analysis::effects::Effects;
use super::analysis::infer::Inferred;
use super::schedule::SCHEDULE;
use crate::ir::{Function, FunctionId, Listing, Program, Stage, Tables, verify};
use crate::parallel;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Without this, every dynamic operation is left to the runtime.
    pub optimise: bool,
    /// Whether a debugger must see each call of the program's own functions, and nothing between.
    pub keep_calls: bool,
    /// Whether an engine compiles the code again, and optimises a function only for its next call.
    pub is_for_engine: bool,
    /// Whether the machine has instructions for two floats at once.
    pub has_vectors: bool,
    /// Whether the program is to test what the passes took for facts.
    pub check_facts: bool,
}

/// For finding out what a pass does, by its name.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub skipped: Vec<String>,
    pub dump_after: Option<String>,
}

/// What passes know besides the IR.
#[derive(Default)]
pub struct Context {
    pub settings: Settings,
    pub inferred: Option<Inferred>,
    pub effects: Effects,
}

impl Context {
    pub fn inferred(&self) -> &Inferred {
        self.inferred.as_ref().expect("inference comes first")
    }
}

pub enum Step {
    /// A pass that only makes the program faster.
    Optional(&'static str, Work),
    Needed(&'static str, Work),
    /// A needed pass that leaves the program in another stage.
    Enter(Stage, &'static str, Work),
    All(&'static [Step]),
    If(fn(Settings) -> bool, &'static [Step]),
    /// Steps that a program needs only if it passes the test.
    IfProgram(fn(&Program) -> bool, &'static [Step]),
    /// Runs the first step, and the others if that changed anything.
    Then(&'static Step, &'static [Step]),
    /// The same, with steps for when it did not.
    Either(&'static Step, &'static [Step], &'static [Step]),
    /// Until the steps change nothing, but no more often than this.
    Repeat(usize, &'static [Step]),
    /// Takes each function through the steps on its own.
    PerFunction(&'static [Step]),
}

/// The forms that end in `IfAny` say whether they changed anything. The others count as no change.
pub enum Work {
    Program(fn(&mut Program, &mut Context)),
    ProgramIfAny(fn(&mut Program, &Inferred) -> bool),
    Function(fn(&mut Function)),
    FunctionIfAny(fn(&mut Function) -> bool),
    WithEffects(fn(&mut Function, &Effects, &Tables)),
    WithEffectsIfAny(fn(&mut Function, &Effects) -> bool),
}

/// Gives the listings that the `trace` asks for.
pub fn run(program: &mut Program, settings: Settings, trace: &Trace) -> String {
    run_steps(program, SCHEDULE, settings, trace)
}

pub fn run_steps(
    program: &mut Program,
    steps: &[Step],
    settings: Settings,
    trace: &Trace,
) -> String {
    verify::program_after("lowering", program);
    let subject = Subject::Program(program, &mut Context { settings, ..Context::default() });
    let mut runner = Runner { subject, settings, trace, dump: String::new() };
    runner.all(steps);
    runner.dump
}

/// The name of each pass, once, with whether it may be skipped.
#[cfg(feature = "cli")]
pub fn names() -> Vec<(&'static str, bool)> {
    let name = |(name, step)| (name, matches!(step, &Step::Optional(..)));
    let mut names = Vec::from_iter(passes(SCHEDULE).into_iter().map(name));
    names.sort_unstable();
    names.dedup();
    names
}

#[cfg(any(feature = "cli", test))]
pub fn passes(steps: &'static [Step]) -> Vec<(&'static str, &'static Step)> {
    let inside = |step: &'static Step| match *step {
        Step::Optional(name, _) | Step::Needed(name, _) | Step::Enter(_, name, _) => {
            vec![(name, step)]
        }
        Step::All(steps)
        | Step::If(_, steps)
        | Step::IfProgram(_, steps)
        | Step::Repeat(_, steps)
        | Step::PerFunction(steps) => passes(steps),
        Step::Then(first, then) => [std::slice::from_ref(first), then].map(passes).concat(),
        Step::Either(first, then, otherwise) => {
            [std::slice::from_ref(first), then, otherwise].map(passes).concat()
        }
    };
    steps.iter().flat_map(inside).collect()
}

enum Subject<'a> {
    Program(&'a mut Program, &'a mut Context),
    Function(&'a mut Function, &'a Effects, &'a Tables, Stage),
}

struct Runner<'a> {
    subject: Subject<'a>,
    settings: Settings,
    trace: &'a Trace,
    dump: String,
}

impl Runner<'_> {
    /// Like the rest, it says whether anything changed.
    fn all(&mut self, steps: &[Step]) -> bool {
        steps.iter().filter(|step| self.step(step)).count() > 0
    }

    fn step(&mut self, step: &Step) -> bool {
        match (step, &mut self.subject) {
            (Step::Optional(name, _), _) if self.trace.skipped.iter().any(|it| it == name) => false,
            (Step::Enter(stage, name, work), Subject::Program(program, _)) => {
                program.stage = *stage;
                self.pass(name, work)
            }
            (Step::Optional(name, work) | Step::Needed(name, work), _) => self.pass(name, work),
            (Step::All(steps), _) => self.all(steps),
            (Step::If(holds, steps), _) => holds(self.settings) && self.all(steps),
            (Step::IfProgram(holds, steps), Subject::Program(program, _)) => {
                holds(program) && self.all(steps)
            }
            (Step::Then(first, then), _) => self.step(&Step::Either(first, then, &[])),
            (Step::Either(first, then, otherwise), _) => {
                let changed = self.step(first);
                self.all(if changed { then } else { otherwise });
                changed
            }
            (Step::Repeat(most, steps), _) => {
                (0..*most).take_while(|_| self.all(steps)).count() > 0
            }
            (Step::PerFunction(steps), _) => self.per_function(|runner| runner.all(steps)),
            (_, Subject::Function(..)) => unreachable!("this step needs the whole program"),
        }
    }

    fn pass(&mut self, name: &str, work: &Work) -> bool {
        let mut changed = false;
        match (work, &mut self.subject) {
            (Work::Program(run), Subject::Program(program, context)) => run(program, context),
            (Work::ProgramIfAny(run), Subject::Program(program, context)) => {
                changed = run(program, context.inferred())
            }
            (_, Subject::Program(..)) => {
                return self.per_function(|runner| runner.pass(name, work));
            }
            (Work::Function(run), Subject::Function(function, ..)) => run(function),
            (Work::FunctionIfAny(run), Subject::Function(function, ..)) => changed = run(function),
            (Work::WithEffects(run), Subject::Function(it, effects, tables, _)) => {
                run(it, effects, tables)
            }
            (Work::WithEffectsIfAny(run), Subject::Function(it, effects, ..)) => {
                changed = run(it, effects)
            }
            (_, Subject::Function(..)) => unreachable!("{name} needs the whole program"),
        }
        match &self.subject {
            Subject::Program(program, _) => verify::program_after(name, program),
            Subject::Function(function, _, tables, stage) => {
                verify::function_after(name, function, tables, *stage)
            }
        }
        if self.trace.dump_after.as_deref() == Some(name) {
            self.dump += &match &self.subject {
                Subject::Program(program, _) => format!("// after {name}\n{program}"),
                Subject::Function(function, _, tables, _) => {
                    format!("// after {name}\n{}", Listing { function, tables })
                }
            };
        }
        changed
    }

    fn per_function(&mut self, work: impl Fn(&mut Runner) -> bool + Sync) -> bool {
        let Subject::Program(program, context) = &mut self.subject else { return work(self) };
        let (settings, trace, effects) = (self.settings, self.trace, &context.effects);
        let (tables, stage) = (&program.tables, program.stage);
        let outcomes = for_all(&mut program.functions, |_, function| {
            let subject = Subject::Function(function, effects, tables, stage);
            let mut runner = Runner { subject, settings, trace, dump: String::new() };
            (work(&mut runner), runner.dump)
        });
        self.dump.extend(outcomes.iter().map(|(_, dump)| dump.as_str()));
        outcomes.iter().any(|&(changed, _)| changed)
    }
}

/// Works on several functions at once, if the program is large.
pub fn for_all<T: Send>(
    functions: &mut PrimaryMap<FunctionId, Function>,
    work: impl Fn(FunctionId, &mut Function) -> T + Send + Sync,
) -> Vec<T> {
    let instructions = functions.values().map(|function| function.values.len()).sum();
    parallel::map(functions.iter_mut().collect(), instructions, |(id, function)| work(id, function))
}
