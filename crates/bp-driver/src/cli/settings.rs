//! From clap's matches to the library's [`Settings`], which judge every value.

use std::ffi::OsString;
use std::marker::PhantomData;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches, value_parser};

use crate::{Named, Setting, Settings, Value};

/// Some options of the command, each with its setting's name as its id.
pub trait Section {
    fn options() -> Vec<Arg>;
}

/// What the command line gives for the options of `S`.
pub struct Given<S> {
    pub settings: Settings,
    section: PhantomData<S>,
}

/// An option that takes a value, which the help calls `value`.
pub fn option(setting: Setting, value: &'static str, help: &'static str) -> Arg {
    let action = if setting.is_repeatable() { ArgAction::Append } else { ArgAction::Set };
    argument(setting, help).action(action).value_name(value).value_parser(value_parser!(OsString))
}

/// The same for a number. A negative one reaches the library, which says what is wrong with it.
pub fn number(setting: Setting, value: &'static str, help: &'static str) -> Arg {
    option(setting, value, help).allow_negative_numbers(true)
}

/// The same for one of the names of `T`.
pub fn choice<T: Named>(setting: Setting, value: &'static str, help: &'static str) -> Arg {
    option(setting, value, help).value_parser(PossibleValuesParser::new(T::names()))
}

/// An option without a value.
pub fn flag(setting: Setting, help: &'static str) -> Arg {
    argument(setting, help).action(ArgAction::SetTrue)
}

fn argument(setting: Setting, help: &'static str) -> Arg {
    // To clap, `--sheet` is an alias and no option of its own.
    let excluded = setting.excludes().iter().filter(|&&other| other != Setting::Sheet);
    Arg::new(setting.name())
        .long(setting.name())
        .help(help)
        .conflicts_with_all(excluded.map(|other| other.name()))
}

impl<S: Section> Args for Given<S> {
    fn augment_args(command: Command) -> Command {
        command.args(S::options())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<S: Section> FromArgMatches for Given<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut given = Self { settings: Settings::default(), section: PhantomData };
        given.update_from_arg_matches(matches)?;
        Ok(given)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        for option in S::options() {
            let name = option.get_id().as_str();
            let setting = Setting::from_name(name).expect("a section has only settings");
            let is_flag = matches!(option.get_action(), ArgAction::SetTrue);
            if is_flag && matches.value_source(name) != Some(ValueSource::CommandLine) {
                continue;
            }
            for text in matches.get_raw(name).into_iter().flatten() {
                let value = if is_flag { Value::On } else { Value::Text(text.into()) };
                (self.settings.set(setting, value))
                    .map_err(|error| Error::raw(ErrorKind::ValueValidation, error))?;
            }
        }
        Ok(())
    }
}
