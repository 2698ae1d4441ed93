//! The stock after a job, and the two trims and the cut that decide what is left of a bar.

use std::fs;

use bp_driver::input::ReadOptions;
use bp_driver::report::Format;
use bp_driver::{Number, Plan, Problem, Supply, verify};

use crate::support::{best_plan, capacity, read, written};

/// The job of `list` on the stock `table`, its plan, and the table afterwards.
fn cut(list: &str, table: &str, [kerf, keep]: [&str; 2]) -> (Problem, Plan, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, table).unwrap();
    let mut options = ReadOptions::default();
    options.stock_file = Some(file.path().to_owned());
    (options.kerf, options.min_offcut) = (Some(kerf.into()), Some(keep.into()));
    let job = read(list, &options).unwrap();
    assert_eq!(job.warnings(), [""; 0]);
    let plan = best_plan(&job);
    let after = written(&job, &plan, Format::Stock);
    (job, plan, after)
}

fn whole(number: Number) -> u64 {
    assert_eq!(number.denominator(), 1);
    number.numerator() as u64
}

fn length_in_stock(job: &Problem) -> u64 {
    let Supply::Stocks(stocks) = &job.supply else { panic!("no stocks") };
    stocks.iter().map(|stock| whole(stock.length) * stock.quantity.unwrap()).sum()
}

#[test]
fn two_jobs_in_a_row_lose_no_length() {
    let mut table =
        "Length,Qty,Cost,Material\n6000,9,30,Oak\n2500,2,0,Oak\n4000,6,12,Ash\n".to_owned();
    let lists = [
        "Length,Qty,Material\n2140,5,Oak\n850,3,Oak\n1500,3,Ash\n",
        "Length,Qty,Material\n700,4,Oak\n3100,1,Oak\n900,3,Ash\n",
        "Length,Qty,Material\n100,1,Oak\n",
    ];
    let mut expected = 9 * 6000 + 2 * 2500 + 6 * 4000;
    for list in lists {
        let (job, plan, after) = cut(list, &table, ["3", "400"]);
        assert_eq!(length_in_stock(&job), expected, "{table}");
        assert!(!plan.reusable.unwrap().is_zero());
        for pattern in &plan.patterns {
            let pieces = pattern.items.iter().map(|piece| (whole(piece.size) + 3) * piece.count);
            let taken =
                if pattern.reusable == Some(true) { pieces.sum() } else { whole(pattern.stock) };
            expected -= taken * pattern.count;
        }
        table = after;
    }
}

#[test]
fn an_offcut_keeps_its_group_label_and_notation() {
    let table = "Length,Qty,Price,Name,Weight\n8',3,12.345,=A1,7\n6',0,9,short,5\n";
    let list = "Length,Qty,Material\n\"4' 11 7/8\"\"\",1,Oak\n\"5' 6\"\"\",1,Ash\n";
    let (_, _, after) = cut(list, table, ["1/8\"", "2'"]);
    let expected = "Length,Quantity,Cost,Weight,Name,Material\n8',1,12.3450,7,'=A1,\n6',0,9,5,short,\n\
                    \"3' 0\"\"\",1,0,,'=A1,Oak\n\"2' 5 7/8\"\"\",1,0,,'=A1,Ash\n";
    assert_eq!(after, expected);
    // The ash is too short, and the oak is not for this piece.
    let (_, plan, _) = cut("Length,Qty,Material\n\"2' 9\"\"\",1,Ash\n", &after, ["0", "2'"]);
    let pattern = &plan.patterns[0];
    assert_eq!((whole(pattern.stock), pattern.stock_label.as_deref()), (96, Some("=A1")));
}

#[test]
fn the_offcut_of_a_lone_material_serves_no_other() {
    let (_, _, after) = cut("Length,Qty,Material\n1000,1,Oak\n", "Length\n6000\n", ["0", "500"]);
    assert_eq!(after, "Length,Quantity,Cost,Material\n6000,unlimited,6000,\n5000,1,0,Oak\n");
    for (material, stock) in [("Ash", 6000), ("oak", 5000)] {
        let (_, plan, _) =
            cut(&format!("Length,Qty,Material\n900,1,{material}\n"), &after, ["0", "500"]);
        assert_eq!(whole(plan.patterns[0].stock), stock);
    }
}

#[test]
fn a_material_with_a_control_character_keeps_its_stock() {
    for material in ["Oak\t20", "Oak\u{1b}[1m", "Oak\u{202e}x", "Oak\u{7f}x"] {
        let list = format!("Length,Qty,Material\n1000,1,\"{material}\"\n");
        let own = format!("Length,Qty,Cost,Material\n3000,2,5,\"{material}\"\n");
        for mut table in [own, "Length\n3000\n".to_owned()] {
            for stock in [3000, 2000, 1000, 3000] {
                let (_, plan, after) = cut(&list, &table, ["0", "500"]);
                assert_eq!(whole(plan.patterns[0].stock), stock, "{table:?}");
                assert!(!after.contains(|c: char| c != '\n' && !(' '..='~').contains(&c)));
                table = after;
            }
        }
    }
}

#[test]
fn too_many_offcuts_are_refused_with_the_option_that_keeps_fewer() {
    let mut job = Problem::new(6000);
    job.min_offcut = Some(300.into());
    (0..10_000).for_each(|at| job.add_to_group(&format!("m{at}"), 2000, 1, "").unwrap());
    let refusal = bp_driver::report::write(&job, &best_plan(&job), Format::Stock, Vec::new());
    let refusal = refusal.unwrap_err().to_string();
    assert!(refusal.contains("10001 rows") && refusal.contains("`--min-offcut`"), "{refusal}");
}

#[test]
fn an_offcut_is_kept_only_if_it_is_long_enough_once_cut_free() {
    for (size, kept) in [(497, 500), (498, 0)] {
        let mut job = Problem::new(1000);
        (job.kerf, job.min_offcut) = (3.into(), Some(500.into()));
        job.add(size, 1).unwrap();
        let plan = best_plan(&job);
        assert_eq!((plan.patterns[0].reusable, plan.reusable), (Some(kept > 0), Some(kept.into())));
    }
}

#[test]
fn each_end_has_its_own_trim() {
    let job = |end: &str| {
        let mut options = capacity("100");
        (options.trim, options.end_trim) = (Some("7".into()), Some(end.into()));
        read("size,count\n45,2\n", &options).unwrap()
    };
    let plan = best_plan(&job("3"));
    assert_eq!((plan.bins, plan.waste), (1, 10.into()));
    assert_eq!(best_plan(&job("3.5")).bins, 2);
    let rejection = verify(&job("3.5"), &plan).unwrap_err();
    assert_eq!(rejection.to_string(), "pattern 1: its pieces need 90, but the bin holds 89.5");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_replaces_the_rack_and_keeps_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let (list, rack) = ("Length,Qty\n1000,1\n", "# counted in May\nLength,Qty\n3000,1\n");
    fs::write(folder.path().join("list.csv"), list).unwrap();
    fs::write(folder.path().join("rack.csv"), rack).unwrap();
    let text = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let status = |more: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_binpack"));
        command.args("solve list.csv --stock-file rack.csv --min-offcut 500".split(' '));
        command.args(more.split(' ')).current_dir(&folder).output().unwrap().status.code()
    };
    for refused in ["list.csv", "rack.xlsx", "out.csv -o out.csv", "-", "out.csv -o rack.csv"] {
        assert_eq!(status(&format!("--stock-out {refused}")), Some(2), "{refused}");
    }
    assert_eq!(status("--stock-out rack.csv --trim 1100 --oversize error"), Some(2));
    assert_eq!([text("list.csv"), text("rack.csv")], [list, rack]);
    for (left, copy) in [(2000, "rack.csv.1.bak"), (1000, "rack.csv.2.bak")] {
        let before = text("rack.csv");
        assert_eq!(status("--stock-out rack.csv"), Some(0));
        assert_eq!(text("rack.csv"), format!("Length,Quantity,Cost\n{left},1,0\n"));
        assert_eq!(text(copy), before);
    }
    assert_eq!(status("--stock-out rack.csv"), Some(0));
    // The rack is empty now, and stays as it is.
    assert_eq!(status("--stock-out rack.csv"), Some(1));
    assert_eq!(text("rack.csv"), "Length,Quantity,Cost\n1000,0,0\n");
}
