//! Files as other programs write them are read rightly, or the run asks or warns.
//!
//! A file in `cases/` holds many small jobs. Each has a title, its text, perhaps a stock table,
//! and one or more runs with their options and what must come of them:
//!
//! ```text
//! === Two materials
//! Part,Material,Length,Qty
//! leg,Oak,700,4
//! slat,Pine,450,6
//! --- stock
//! Length,Price
//! 2400,9
//! >>> --kerf 3 => 4x700 | 6x450; cost 36
//! ```
//!
//! A text of `@NAME` is that file in `workbooks/`, and `@encoding NAME` on a first line says how the
//! rest is saved. What comes of a run is `asks TEXT`, for exit status 2 with that text in the error,
//! or else the pieces of each group between `|`, and then any of `cost N`, `bins N`, `says TEXT` and
//! `warns TEXT`. A run that does not expect a warning must have none. Each plan must also verify.

mod inspecting;
mod random;
mod specifications;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

macro_rules! suites {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            check(include_str!(concat!("cases/", stringify!($name), ".txt")));
        }
    )*};
}

suites!(
    groups,
    columns,
    rows,
    stock,
    data,
    solvers,
    workbooks,
    ordinary,
    exports,
    more_exports,
    accounts,
    dialects
);

fn check(suite: &str) {
    let mut faults = Vec::new();
    let cases: Vec<&str> = suite.split("=== ").skip(1).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let (title, rest) = case.split_once('\n').unwrap();
        let mut parts = rest.split(">>> ");
        let folder = tempfile::tempdir().unwrap();
        let files = save(parts.next().unwrap(), folder.path());
        let runs: Vec<_> = parts.map(|run| run.trim().split_once("=>").unwrap()).collect();
        assert!(!runs.is_empty(), "{title}");
        for (options, expected) in runs {
            let arguments = [files.clone(), split(options)].concat();
            if let Err(fault) = run(folder.path(), &arguments, expected.trim()) {
                faults.push(format!("{title} ({}): {fault}", options.trim()));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Writes a case's files, and gives the arguments that name them.
fn save<'a>(text: &str, folder: &Path) -> Vec<&'a str> {
    let (job, stock) = text.split_once("--- stock\n").unwrap_or((text, ""));
    let bytes = match (job.strip_prefix("@encoding "), job.strip_prefix('@')) {
        (Some(rest), _) => {
            let (name, text) = rest.split_once('\n').unwrap();
            encoding_rs::Encoding::for_label(name.as_bytes()).unwrap().encode(text).0.into()
        }
        (_, Some(name)) => {
            let workbooks = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/workbooks");
            std::fs::read(workbooks.join(name.trim())).unwrap()
        }
        _ => job.into(),
    };
    std::fs::write(folder.join("job"), bytes).unwrap();
    std::fs::write(folder.join("bars"), stock).unwrap();
    if stock.is_empty() { vec!["job"] } else { vec!["job", "--stock-file", "bars"] }
}

/// Splits at spaces, but not between backticks.
fn split(options: &str) -> Vec<&str> {
    let parts = options.split('`').enumerate();
    let words = |(at, part): (usize, _)| {
        if at % 2 == 0 { str::split_whitespace(part).collect() } else { vec![part] }
    };
    parts.flat_map(words).collect()
}

fn binpack(folder: &Path, arguments: &[&[&str]]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_binpack"));
    command.current_dir(folder).args(arguments.concat()).output().unwrap()
}

fn run(folder: &Path, arguments: &[&str], expected: &str) -> Result<(), String> {
    let solved = binpack(folder, &[&["solve"], arguments, &["--format", "json", "--threads", "1"]]);
    let said = String::from_utf8_lossy(&solved.stderr);
    let holds =
        |is_true: bool, fault: String| is_true.then_some(()).ok_or(format!("{fault}\n{said}"));
    let says = |kind: &str, text: &str| {
        said.lines().any(|line| line.starts_with(kind) && line.contains(text))
    };
    if let Some(question) = expected.strip_prefix("asks ") {
        return holds(
            solved.status.code() == Some(2) && says("error", question),
            format!("did not ask {question}"),
        );
    }
    holds(solved.status.success(), "was refused".into())?;
    let plan: Value = serde_json::from_slice(&solved.stdout).unwrap();
    let mut claims = expected.split("; ");
    let (found, wanted) = (pieces(&plan), claims.next().unwrap_or_default());
    let wanted =
        sorted(wanted.split('|').map(|group| group.split_whitespace().map(String::from).collect()));
    holds(found == wanted, format!("read {found}"))?;
    for (kind, text) in claims.map(|claim| claim.split_once(' ').unwrap()) {
        match kind {
            "warns" => holds(says("warning", text), format!("did not warn of {text}")),
            "says" => holds(says("note", text), format!("did not say {text}")),
            _ => holds(
                plan[kind].as_f64() == text.parse().ok(),
                format!("has the {kind} {}", plan[kind]),
            ),
        }?;
    }
    holds(expected.contains("; warns ") || !says("warning", ""), "warned".into())?;
    std::fs::write(folder.join("plan"), &solved.stdout).unwrap();
    let verified = binpack(folder, &[&["verify"], arguments, &["plan"]]);
    holds(verified.status.success(), String::from_utf8_lossy(&verified.stderr).into())
}

/// The pieces of each group of a plan, as in `4x700 | 6x450`.
fn pieces(plan: &Value) -> String {
    let mut groups = BTreeMap::<String, BTreeMap<String, u64>>::new();
    for pattern in plan["patterns"].as_array().unwrap() {
        let sizes = groups.entry(pattern["group"].to_string()).or_default();
        for piece in pattern["items"].as_array().unwrap() {
            let count = piece["count"].as_u64().unwrap() * pattern["count"].as_u64().unwrap();
            *sizes.entry(piece["size"].to_string()).or_default() += count;
        }
    }
    sorted(
        groups
            .values()
            .map(|sizes| sizes.iter().map(|(size, count)| format!("{count}x{size}")).collect()),
    )
}

fn sorted(groups: impl Iterator<Item = Vec<String>>) -> String {
    let join = |mut pieces: Vec<String>| {
        pieces.sort();
        pieces.join(" ")
    };
    let mut groups: Vec<String> = groups.map(join).collect();
    groups.sort();
    groups.join(" | ")
}
