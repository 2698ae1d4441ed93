//! JSON, benchmark files, workbooks and stock tables.

use bp_driver::input::{InputFormat, ReadOptions};
use bp_driver::{Number, Stock, Supply, Unit};

use crate::support::{assert_rows, capacity, number, read, rows, sheet, with, workbook};

#[test]
fn json_rows() {
    let files = [
        ("[500, 0.1, \"12 3/8\", 1.200]", "1x500; 1x0.1; 1x12.375; 1x1.2"),
        ("[[500, 4], [300, 2, \"rail\"]]", "4x500; 2x300 rail"),
        (r#"[{"Length": 500, "Qty": 4}, {"name": "T\u00fcr", "size": 300}]"#, "4x500; 1x300 Tür"),
        ("{\"id\": 7, \"length\": 500}\n\n{\"id\": 8, \"length\": 3e2}\n", "1x500 7; 1x300 8"),
        (r#"{"length": 500, "input_ids": [1, 2]}"#, "1x500"),
        ("[500, 4]\n[300, 2]\n", "4x500; 2x300"),
        (r#"{"items": [500], "name": "one"}"#, "1x500"),
        ("// March\n[500]", "1x500"),
    ];
    for (file, rows) in files {
        assert_rows(file, &capacity("6000"), rows);
    }
}

#[test]
fn a_json_job_has_its_settings_unless_options_replace_them() {
    let file = r#"{"unit": "mm", "kerf": 2.5, "trim": "1 cm", "maxItems": 3, "min_offcut": 500,
        "stocks": [6000, [2000, 0, 2], {"length": 7000, "cost": 34.9, "quantity": null}],
        "items": [[500, 4]]}"#;
    let job = read(file, &ReadOptions::default()).unwrap();
    let stocks = vec![
        Stock::new(6000),
        Stock::new(2000).with_cost(0).with_quantity(2),
        Stock::new(7000).with_cost(number("34.9")),
    ];
    assert_eq!(job.supply, Supply::Stocks(stocks));
    assert_eq!((job.kerf, job.trim, job.max_items), (number("2.5"), 10.into(), Some(3)));
    assert_eq!((job.min_offcut, job.unit), (Some(500.into()), Some(Unit::Millimetre)));

    let job = read(file, &with(|options| options.kerf = Some("0".into()))).unwrap();
    assert_eq!(
        (job.supply, job.kerf, job.trim),
        (Supply::Capacity(6000.into()), Number::ZERO, 10.into())
    );
}

#[test]
fn benchmark_files_carry_their_capacity() {
    let files = [
        ("3\r\n100\r\n60\r\n60\r\n35\r\n", "1x60; 1x60; 1x35"),
        ("2\n100\n60\t2\n35 1\n\n", "2x60; 1x35"),
        ("1\n100\n2\n60 2\n35 1\n", "2x60; 1x35"),
        ("$INSTANCE{\n1\n100\n2\n60 2\n35 1\n};\n", "2x60; 1x35"),
        ("1\n t2_00\n 100.0 2 1\n36.6\n26.8\n", "1x36.6; 1x26.8"),
    ];
    for (file, expected) in files {
        let job = read(file, &ReadOptions::default()).unwrap();
        assert_eq!((rows(&job).as_str(), job.supply), (expected, Supply::Capacity(100.into())));
    }
}

#[test]
fn an_instance_is_chosen_by_name_or_number() {
    let file = "2\n u2_00\n 150 2 1\n42\n69\n u1_01\n 120 1 1\n98\n";
    for (wanted, expected, length) in [("u1_01", "1x98", 120), ("1", "1x42; 1x69", 150)] {
        let mut options = ReadOptions::default();
        options.instance = Some(wanted.into());
        let job = read(file, &options).unwrap();
        assert_eq!((rows(&job).as_str(), job.supply), (expected, Supply::Capacity(length.into())));
    }
}

#[test]
fn a_list_that_looks_like_bpplib_is_not_guessed_at() {
    let file = "2\n100\n60\n35\n";
    assert!(read(file, &capacity("100")).is_err());
    let format = |format| with(|options| options.format = Some(format));
    assert_rows(file, &format(InputFormat::Table), "1x2; 1x100; 1x60; 1x35");
    assert_rows(file, &format(InputFormat::Bpplib), "1x60; 1x35");
    assert_rows("2\n100\n160\n35\n", &capacity("200"), "1x2; 1x100; 1x160; 1x35");
    assert_rows("1\n100\n60 2\n", &capacity("200"), "2x60");
    let long = format!("12\n100\n{}", "30\n".repeat(12));
    assert_eq!(read(long, &capacity("100")).unwrap().items.len(), 12);
}

#[test]
fn workbooks() {
    let list = sheet(
        "Job 1142\n\n|Part|Length (mm)|Qty\n|rail|1.125|4||check\n|post|0.30000000000000004|2\n|cap|12 3/8|1",
    );
    let expected = "4x1.125 rail; 2x0.3 post; 1x12.375 cap";
    let (cover, other) = (sheet("Order|1142"), sheet("500|4\n300|2"));
    assert_rows(workbook(&[("Cover", cover), ("List", list.clone())]), &capacity("6000"), expected);
    let second = with(|options| options.instance = Some("other".into()));
    assert_rows(workbook(&[("List", list.clone()), ("Other", other)]), &second, "4x500; 2x300");

    let stock = sheet("Length (m)|Price|Qty\n6|28.5\n2.28|0|2");
    let job = read(workbook(&[("Stock", stock), ("List", list)]), &ReadOptions::default()).unwrap();
    let stocks = vec![
        Stock::new(6000).with_cost(number("28.5")),
        Stock::new(2280).with_cost(0).with_quantity(2),
    ];
    assert_eq!((rows(&job).as_str(), job.supply), (expected, Supply::Stocks(stocks)));
}

#[test]
fn stock_tables_add_to_the_stock_options() {
    let files = [
        "Length;Price;On hand\n6000;28,50 €;\n2280;0;2\n",
        "ID,X,COST,COPIES,COPIES_MIN\n,6000,28.5,unlimited,0\n,2280,0,2,0\n",
        "6000,28.5,\n2280,0,2\n",
        r#"{"stocks": [{"length": 6000, "cost": 28.5}, [2280, 0, 2]]}"#,
    ];
    let stocks = Supply::Stocks(vec![
        Stock::new(number("96.5")).with_quantity(3),
        Stock::new(6000).with_cost(number("28.5")),
        Stock::new(2280).with_cost(0).with_quantity(2),
    ]);
    for text in files {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let mut options = ReadOptions::default();
        (options.stocks, options.stock_file) = (vec!["96 1/2::3".into()], Some(file.path().into()));
        assert_eq!(read("50", &options).unwrap().supply, stocks, "{text}");
    }
}
