//! `binpack inspect`, and the layouts that it saves.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::binpack;

const HEADER: &str = "Part;Zorb;Length;Qty;Blick\n";
const ROWS: &str = "leg;K7;70,5;4;a\nrail;M2;90;2;a\nTotal;;462;6;\n";
const STORED: &str = include_str!("layout-1.json");

fn folder(list: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("list"), list).unwrap();
    fs::write(folder.path().join("stored"), STORED).unwrap();
    folder
}

/// The exit status, standard output and standard error.
fn run(folder: &TempDir, line: &str) -> (i32, String, String) {
    let output = binpack(folder.path(), &[&super::split(line)]);
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, err)
}

fn inspection(folder: &TempDir, options: &str) -> Value {
    serde_json::from_str(&run(folder, &format!("inspect list --format json {options}")).1).unwrap()
}

#[test]
fn the_reading_is_shown_without_bins() {
    let folder = folder(&[HEADER, ROWS].concat());
    let reading = inspection(&folder, "");
    let roles = reading["columns"].as_array().unwrap().iter().map(|column| &column["role"]);
    assert!(roles.eq(["label", "doubtful", "size", "count", "unused"]));
    assert_eq!(
        [&reading["version"], &reading["pieces"], &reading["skipped"][0]["line"]],
        [1, 6, 4]
    );
    let row = json!({"line": 2, "size": 70.5, "count": 4, "label": "leg", "group": null});
    assert_eq!(reading["first_rows"][0], row);
    let answers = ["group-by", "ignore-column"].map(|it| json!({"option": it, "value": "Zorb"}));
    assert_eq!(reading["doubts"][0]["answers"], json!(answers));
    assert_eq!(
        inspection(&folder, "--group-by Zorb")["groups"][1],
        json!({"name": "M2", "pieces": 2})
    );
    assert_eq!([run(&folder, "inspect list").0, run(&folder, "inspect list --strict").0], [0, 2]);
}

#[test]
fn a_question_that_stops_the_reading_is_shown_with_the_columns() {
    let folder = folder("Length,Qty,Total qty\n900,2,10\n");
    let reading = inspection(&folder, "");
    assert_eq!(reading["doubts"][0]["blocking"], true);
    assert_eq!(reading["doubts"][0]["answers"][1]["value"], reading["columns"][2]["name"]);
    assert_eq!(run(&folder, "inspect list --save-layout new").0, 2);
    assert!(!folder.path().join("new").exists());
}

#[test]
fn the_text_cannot_steer_a_terminal() {
    let (_, text, _) = run(&folder("Part,Length,\u{1b}[2J\na\u{7},5,x\nb,6,z\n"), "inspect list");
    assert!(text.contains("\\u{1b}[2J") && !text.contains(['\u{1b}', '\u{7}']), "{text}");
}

#[test]
fn a_layout_is_saved_as_the_stored_one_and_never_over_an_input() {
    let folder = folder(&[HEADER, ROWS].concat());
    assert_eq!(run(&folder, "inspect list --ignore-column Zorb --unit cm --save-layout new").0, 0);
    assert_eq!(fs::read_to_string(folder.path().join("new")).unwrap(), STORED);
    for input in ["list", "stored"] {
        let (status, _, said) =
            run(&folder, &format!("inspect list --layout stored --save-layout {input}"));
        assert!(status == 2 && said.contains("will not write over"), "{said}");
    }
}

#[test]
fn a_layout_reads_a_later_export_without_guessing() {
    let folder = folder(&[HEADER, "post;P1;1,250;3;b\nbar;Q5;30;1;b\n"].concat());
    let reading = inspection(&folder, "--layout stored");
    assert_eq!([&reading["unit"], &reading["first_rows"][0]["size"]], [&json!("cm"), &json!(1.25)]);
    assert_eq!(run(&folder, "solve list -c 6m --layout stored --strict").0, 0);
}

#[test]
fn a_layout_answers_no_question_that_was_not_answered() {
    let varied = folder(&[HEADER, "post;P1;12;3;b4\nbar;Q5;30;1;k9\n"].concat());
    assert!(run(&varied, "solve list -c 6m --layout stored").2.contains("in `Blick` may be"));
    let open = folder(&[HEADER, ROWS].concat());
    assert_eq!(run(&open, "inspect list --save-layout new").0, 0);
    assert_eq!(run(&open, "solve list -c 600 --layout new --strict").0, 2);
}

#[test]
fn other_columns_and_other_versions_are_refused() {
    let lists = [
        ("Part;Zorb;Length;Qty;Blick;Colour\na;b;1;2;c;red\n", "has the new `Colour`"),
        ("Part;Zorb;Size;Qty;Blick\na;b;1;2;c\n", "lacks `Length`"),
        ("Part;Zorb;Qty;Length;Blick\na;b;1;2;c\n", "another order"),
        ("[4, 5]", "lacks `Part`"),
    ];
    for (list, expected) in lists {
        let (status, _, said) = run(&folder(list), "solve list -c 9 --layout stored");
        assert!(status == 2 && said.contains(expected), "{said}");
    }
    let folder = folder(HEADER);
    fs::write(folder.path().join("next"), r#"{"binpack_layout": 2}"#).unwrap();
    assert!(run(&folder, "solve list -c 9 --layout next").2.contains("has version 2"));
}

#[test]
fn strict_also_refuses_a_plan_with_a_warning() {
    let line = "solve list -c 10 --oversize skip";
    let folder = folder("size\n12\n3\n");
    assert_eq!([run(&folder, line).0, run(&folder, &format!("{line} --strict")).0], [0, 2]);
}

#[test]
fn a_table_is_never_too_wide_to_be_refused() {
    let row = |cell: &str| vec![cell; 16_385].join(",") + "\n";
    for list in [row("a") + &row("5"), row("length") + &row("5"), row("5") + &row("5")] {
        assert!(run(&folder(&list), "solve list -c 9").2.contains("16,384 columns"));
    }
    assert_eq!(inspection(&folder(&row("5")), "")["pieces"], 16_385);
}
