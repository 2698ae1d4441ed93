//! Workbooks that use the rarer parts of their specifications.

use std::io::{Cursor, Write};

use bp_driver::{Problem, Setting, Settings, Unit};

fn read(parts: &[(&str, &str)]) -> Problem {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let mut settings = Settings::default();
    settings.set(Setting::Bins, "2").unwrap();
    settings.read(&archive.finish().unwrap().into_inner()[..], "book").unwrap()
}

#[test]
fn an_open_document_may_have_any_prefixes_and_cdata() {
    let row = |label: &str, size: &str| {
        format!(
            "<table-row><table-cell><w:p>{label}</w:p></table-cell>\
             <table-cell><w:p>{size}</w:p></table-cell></table-row>"
        )
    };
    let space = "urn:oasis:names:tc:opendocument:xmlns";
    let content = format!(
        r#"<o:document-content xmlns:o="{space}:office:1.0" xmlns="{space}:table:1.0"
        xmlns:t="{space}:table:1.0" xmlns:w="{space}:text:1.0"><table t:name="List">
        <shapes><table>{}</table></shapes>{}{}</table></o:document-content>"#,
        row("drawn", "1"),
        row("Part", "Length"),
        row("<![CDATA[a<b]]><w:note><w:p>see below</w:p></w:note>", "4<w:span>0</w:span>")
            .replace("<table-row", r#"<table-row t:number-rows-repeated="2""#),
    );
    let problem = read(&[("content.xml", &content)]);
    let items: Vec<_> = problem.items.iter().map(|item| (item.label, item.size)).collect();
    assert_eq!(items, [(Some("a<b"), 40.into()); 2]);
}

#[test]
fn a_number_format_gives_the_unit_that_it_shows_after_the_digits() {
    let formats = [
        (r#"# ??/16\""#, Some(Unit::Inch)),
        (r#"# ?/8" in";\-# ?/8" in""#, Some(Unit::Inch)),
        (r#"[Blue]#,##0.0" cm"_)"#, Some(Unit::Centimetre)),
        (r#"General" mm""#, Some(Unit::Millimetre)),
        (r#"0.0," m""#, None),
        (r#"0" of 10 m""#, None),
    ];
    let main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let book = format!(
        r#"<workbook xmlns="{main}" xmlns:r="{kinds}"><sheets><sheet name="List" sheetId="1" r:id="r1"/></sheets></workbook>"#
    );
    let sheet = r#"<worksheet><sheetData><row r="1"><c r="A1" s="1"><v>12.5</v></c></row></sheetData></worksheet>"#;
    for (format, unit) in formats {
        let styles = format!(
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="{}"/></numFmts>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>"#,
            format.replace('"', "&quot;")
        );
        let problem = read(&[
            ("_rels/.rels", &relation("officeDocument", "xl/workbook.xml")),
            ("xl/workbook.xml", &book),
            ("xl/_rels/workbook.xml.rels", &relation("worksheet", "list.xml")),
            ("xl/styles.xml", &styles),
            ("xl/list.xml", sheet),
        ]);
        assert_eq!((problem.unit, problem.items.len()), (unit, 1), "{format}");
    }
}
