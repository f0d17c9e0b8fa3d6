//! The command line.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, StyledStr, TypedValueParser};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use crate::diagnostic::closest;
use crate::frontend::LANGUAGES;
use crate::passes::{self, Trace};
use crate::{Language, Options, Output, Target};

const EXAMPLES: &str = "\
Examples:
  esoc run hello.omg                          Compile and run
  esoc hello.omg -o hello                     Compile to a native executable
  esoc hello.rilol --target x86_64-windows    Cross-compile to hello.exe
  esoc run tool.rilol -- -n 3 notes.txt       Pass arguments to the program
  esoc profile queens.rilol                   Count how often each line runs
  esoc test examples                          Compare each program's output with its NAME.out
  esoc check *.lolz                           Only look for mistakes
  esoc assemble hi.lolzasm -o hi.lolz         Write LOLZ or ZTOALC L from a readable form
  esoc disassemble primes.ztoalc              Show what such a program does";

#[derive(Parser)]
#[command(version, about, after_help = EXAMPLES)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub build: Build,
}

/// The text for `--help` or `--version`. clap would print it, but ignore a failed write.
pub struct Help(pub StyledStr);

impl CommandLine {
    /// This process's command line. A wrong one ends the process, with status 2.
    pub fn read() -> Result<Self, Help> {
        Self::try_parse().map_err(|mut error| {
            if !error.use_stderr() {
                return Help(error.render());
            }
            let word = |kind| error.get(kind).map(ContextValue::to_string);
            match (error.kind(), word(ContextKind::InvalidSubcommand)) {
                // clap takes whatever follows the FILE for a command.
                (ErrorKind::ArgumentConflict, Some(extra)) => {
                    misuse(&format!("unexpected argument '{extra}'\n\n  tip: {}", Self::tip()))
                }
                (ErrorKind::UnknownArgument, _)
                    if word(ContextKind::InvalidArg).is_some_and(|word| Self::has_flag(&word)) =>
                {
                    let tip = "that flag goes with 'esoc FILE', and not with this command";
                    error
                        .insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
                }
                _ => {}
            }
            error.exit()
        })
    }

    /// Whether `esoc FILE` takes the flag.
    fn has_flag(word: &str) -> bool {
        Self::command().get_arguments().any(|flag| {
            flag.get_long().is_some_and(|name| word == format!("--{name}"))
                || flag.get_short().is_some_and(|letter| word == format!("-{letter}"))
        })
    }

    /// Advice for a command line with two plain words, of which the first is no command.
    fn tip() -> String {
        let definition = Self::command();
        let commands = || definition.get_subcommands().map(clap::Command::get_name);
        let meant = |word: OsString| Some((closest(word.to_str()?, commands())?, word));
        match env::args_os().skip(1).find_map(meant) {
            Some((command, word)) if word != command => {
                format!("did you mean 'esoc {command} ...'?")
            }
            Some((command, _)) => format!("a command comes first, as in 'esoc {command} ...'"),
            None => "to compile, name one file and no command: 'esoc FILE'".into(),
        }
    }
}

/// Ends the process as for any wrong command line.
pub fn misuse(message: &str) -> ! {
    CommandLine::command().error(ErrorKind::InvalidValue, message).exit()
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it, passing on arguments, input, output and exit status
    Run(Run),
    /// Run a program, and then show how often each line ran and each function was called
    Profile(Run),
    /// Run each program that has a NAME.out beside it, and compare its output with that
    Test(Test),
    /// Show errors and warnings only
    Check(Check),
    /// Turn the readable form of LOLZ or ZTOALC L into a program
    Assemble(Translate),
    /// Turn a program in LOLZ or ZTOALC L into its readable form
    Disassemble(Translate),
    /// Lay programs out in the one standard style
    Fmt(Format),
    /// Serve an editor over the standard streams, with the Language Server Protocol
    Lsp(Lsp),
    /// List each target, and whether it is ready or what it needs
    Targets,
    /// Print a script that completes esoc's command line
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Build {
    /// The program, or - for standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "emit")]
    pub file: Option<PathBuf>,
    /// Where to write, or - for standard output [default: the program's name, in this folder]
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// What to produce; the text of ast, ir, clif, asm and dot is unstable
    #[arg(long, value_name = "KIND", default_value = "exe")]
    pub emit: Emit,
    #[command(flatten)]
    pub code: Code,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
pub struct Run {
    /// The program, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The program's own arguments; any that starts with a dash goes after --
    #[arg(value_name = "ARG", value_hint = ValueHint::AnyPath, allow_negative_numbers = true)]
    pub arguments: Vec<OsString>,
    #[command(flatten)]
    pub code: Code,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
#[command(
    after_help = "Beside a program, NAME.in is its input, NAME.args its arguments, one a line, \
                        and NAME.status its exit status if that is not 0."
)]
pub struct Test {
    /// Programs, or folders to search
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath, default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Write what each program does now as what is expected of it
    #[arg(long)]
    pub update: bool,
    /// How long each program may run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    pub timeout: Duration,
    #[command(flatten)]
    pub code: Code,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
pub struct Check {
    /// Programs, folders to search, or - for standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath, required = true)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
pub struct Translate {
    /// The file to read, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Where to write, or - for standard output
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath, default_value = "-")]
    pub output: PathBuf,
    /// The language [default: by an extension, else by the text]
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    #[arg(value_parser = language_parser(|language| language.readable_form().is_some()))]
    pub lang: Option<&'static Language>,
    /// Read the file as the existing interpreter would, where it departs from the published language
    #[arg(long)]
    pub compat: bool,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
pub struct Format {
    /// Files to rewrite, folders to search, or - for standard input and output
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath, required = true)]
    pub paths: Vec<PathBuf>,
    /// Change nothing, and fail if any file is not formatted
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
pub struct Lsp {
    /// Follow the existing interpreter where it departs from the published language
    #[arg(long)]
    compat: bool,
    /// Has no effect, but many editors pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub fn options(&self) -> Options {
        Options { compat: self.compat, ..Options::default() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// An executable
    Exe,
    /// A web page of one file that runs the program
    Html,
    /// An object file
    Obj,
    /// The archive to link an object file with
    Runtime,
    /// A readable listing of the program
    Ast,
    /// The intermediate representation
    Ir,
    /// Cranelift's intermediate representation
    Clif,
    /// The machine instructions, in Cranelift's notation
    Asm,
    /// The control flow, for Graphviz
    Dot,
}

impl Emit {
    /// What to compile the program to. The runtime needs no program.
    pub fn output(self) -> Option<Output> {
        Some(match self {
            Self::Exe => Output::Executable,
            Self::Html => Output::Html,
            Self::Obj => Output::Object,
            Self::Runtime => return None,
            Self::Ast => Output::Ast,
            Self::Ir => Output::Ir,
            Self::Clif => Output::Clif,
            Self::Asm => Output::Assembly,
            Self::Dot => Output::Dot,
        })
    }
}

#[derive(Args)]
pub struct Code {
    /// The machine to compile for, by name or Rust triple [default: this one]
    #[arg(long, value_parser = TargetParser)]
    target: Option<Target>,
    /// -O0 turns optimisation off; -O1 and -O3 are the same as -O2
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2)]
    #[arg(value_parser = parse_level)]
    level: u8,
    /// Add line tables and symbols for a debugger (Linux targets)
    #[arg(short = 'g')]
    debug: bool,
    /// Collect garbage at every allocation, to test the collector
    #[arg(long, hide = true)]
    collect_always: bool,
    /// Give even a small program the forms of a huge one, to test those
    #[arg(long, hide = true)]
    tiny_pieces: bool,
    /// Make the program test what the optimiser took for facts
    #[arg(long, hide = true)]
    check_facts: bool,
    /// Leave out a pass of the optimiser
    #[arg(long, hide = true, value_name = "PASS", value_parser = pass_names(|is_optional| is_optional))]
    skip_pass: Vec<String>,
    /// With `--emit ir`, give the IR after each run of this pass instead
    #[arg(long, hide = true, value_name = "PASS", value_parser = pass_names(|_| true))]
    dump_after: Option<String>,
}

/// The passes that are `wanted`, given whether they are optional.
fn pass_names(wanted: fn(bool) -> bool) -> Vec<&'static str> {
    passes::names()
        .into_iter()
        .filter_map(|(name, is_optional)| wanted(is_optional).then_some(name))
        .collect()
}

impl Code {
    pub fn target(&self) -> Target {
        self.target.unwrap_or_else(Target::host)
    }

    /// For a `command` that runs the program. Another target is a wrong command line.
    pub fn require_host(&self, command: &str) {
        if self.target() != Target::host() {
            let message = format!("this machine cannot run a program for {}", self.target());
            misuse(&format!("{message}; leave out `{command}` to compile it"));
        }
    }

    pub fn options(&self, reading: &Reading) -> Options {
        Options {
            target: self.target(),
            optimise: self.level > 0,
            debug: self.debug.then(|| env::current_dir().unwrap_or_default()),
            collect_always: self.collect_always,
            tiny_pieces: self.tiny_pieces,
            check_facts: self.check_facts,
            trace: Trace { skipped: self.skip_pass.clone(), dump_after: self.dump_after.clone() },
            ..reading.options()
        }
    }
}

#[derive(Args)]
pub struct Reading {
    /// The language [default: by the file's extension, else by its text]
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(|_| true), ignore_case = true)]
    lang: Option<&'static Language>,
    /// Follow the existing interpreter where it departs from the published language
    #[arg(long)]
    compat: bool,
    /// What reading a byte gives at the end of input
    #[arg(long, value_name = "N", default_value_t = -1, allow_negative_numbers = true)]
    eof: i32,
}

impl Reading {
    pub fn options(&self) -> Options {
        Options { language: self.lang, compat: self.compat, eof: self.eof, ..Options::default() }
    }
}

#[derive(Args, Clone, Copy, Default)]
pub struct Messages {
    /// How to print errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
    /// Fail if there is any warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// When to colour messages
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    #[default]
    Human,
    Json,
}

fn parse_level(text: &str) -> Result<u8, &'static str> {
    text.parse().ok().filter(|&level| level <= 3).ok_or("write -O0 or -O2")
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (1e-3..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("write a number of seconds from 0.001 to 1000000000")
}

fn language_parser(
    is_offered: fn(&Language) -> bool,
) -> impl TypedValueParser<Value = &'static Language> {
    PossibleValuesParser::new(LANGUAGES.iter().filter(|it| is_offered(it)).map(Language::name))
        .map(|name| Language::named(&name).expect("only the languages' names get here"))
}

/// Offers the short names, in help and in completions, but takes Rust triples as well.
#[derive(Clone)]
struct TargetParser;

impl TypedValueParser for TargetParser {
    type Value = Target;

    fn parse_ref(
        &self,
        command: &clap::Command,
        _: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Target, clap::Error> {
        value.to_str().and_then(Target::named).ok_or_else(|| {
            let known = Target::ALL.map(Target::name).join(", ");
            let message = format!("unknown target {value:?}\n  the targets are {known}");
            command.clone().error(ErrorKind::InvalidValue, message)
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Target::ALL.into_iter().map(|target| target.name().into())))
    }
}
