//! The job's file and options, which `solve` and `verify` share.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::settings::Given;
use crate::{InputError, Problem};

#[derive(Args)]
pub struct JobArgs {
    /// The items: CSV, TSV, a workbook, a list of sizes, JSON or a benchmark file; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    options: Given<super::options::Job>,
}

impl JobArgs {
    pub fn read(&self) -> Result<Problem, InputError> {
        if is_standard_stream(&self.file) {
            self.options.settings.read(io::stdin().lock(), "standard input")
        } else {
            self.options.settings.read_file(&self.file)
        }
    }

    /// The files that the job is read from.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let stock = self.options.settings.job.stock_file.as_deref();
        [self.file.as_path()].into_iter().chain(stock)
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}
