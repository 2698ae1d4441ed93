//! Known jobs in random layouts: none is misread without a warning.

use bp_driver::{Problem, Setting, Settings, Unit};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Rng;

const LAYOUTS: u64 = 3000;

/// A length in millimetres, a count and a material.
type Part = (u64, u64, usize);
/// A name, the cells of the parts, and the cell of a total.
type Column = (String, Vec<String>, String);

#[test]
fn no_layout_is_misread_without_a_warning() {
    let (mut silent, mut misread) = (0, Vec::new());
    for seed in 0..LAYOUTS {
        let rng = &mut Rng::seed_from_u64(seed);
        let parts = job(rng);
        let text = table(&parts, rng);
        let mut settings = Settings::default();
        settings.set(Setting::Capacity, "6000mm").unwrap();
        let Ok(problem) = settings.read(text.as_bytes(), "list") else { continue };
        if problem.warnings().is_empty() {
            silent += 1;
            misread.extend((read(&problem) != canonical(&parts)).then_some(text));
        }
    }
    assert!(
        misread.is_empty(),
        "{} misread, such as\n{}",
        misread.len(),
        misread[..misread.len().min(8)].join("\n")
    );
    // Warning of everything would pass as well.
    assert!(silent > LAYOUTS / 5, "only {silent} were read without a warning");
}

fn job(rng: &mut Rng) -> Vec<Part> {
    let (materials, most) = (rng.random_range(1..=3), *[1, 4, 30].choose(rng).unwrap());
    let rows = rng.random_range(3..10);
    let part = |_| {
        (rng.random_range(20..290) * 10, rng.random_range(1..=most), rng.random_range(0..materials))
    };
    (0..rows).map(part).collect()
}

fn invented(rng: &mut Rng) -> String {
    (0..3)
        .flat_map(|_| [&b"bdfgkvz"[..], b"aeiou"])
        .map(|letters| char::from(*letters.choose(rng).unwrap()))
        .collect()
}

fn name(usual: &[&str], rng: &mut Rng) -> String {
    if rng.random_bool(0.2) { invented(rng) } else { usual.choose(rng).unwrap().to_string() }
}

fn table(parts: &[Part], rng: &mut Rng) -> String {
    let cells = |cell: &mut dyn FnMut(usize, Part) -> String| -> Vec<String> {
        parts.iter().enumerate().map(|(at, &part)| cell(at, part)).collect()
    };
    let (unit, factor) = *[("mm", 1.0), ("cm", 10.0), ("m", 1000.0)].choose(rng).unwrap();
    let is_in_cells = rng.random_bool(0.4);
    let length = |mm: u64| format!("{}{}", mm as f64 / factor, if is_in_cells { unit } else { "" });
    let title = name(&["Length", "Cut length", "Länge", "Longueur"], rng);
    let title = if is_in_cells { title } else { format!("{title} ({unit})") };
    let all = length(parts.iter().map(|part| part.0 * part.1).sum());
    let mut columns: Vec<Column> = vec![(title, cells(&mut |_, part| length(part.0)), all)];
    if parts.iter().any(|part| part.1 > 1) {
        let (title, all) =
            (name(&["Qty", "Anzahl", "Pcs"], rng), parts.iter().map(|part| part.1).sum::<u64>());
        columns.push((title, cells(&mut |_, part| part.1.to_string()), all.to_string()));
    }
    let kinds = [
        ("Material", ["Oak", "Pine", "Ash"]),
        ("Profile", ["F-70", "S-62", "B-18"]),
        ("Diameter", ["12", "16", "8"]),
        ("Colour", ["cream", "slate", "moss"]),
    ];
    let (title, values) = kinds.choose(rng).unwrap();
    columns.push((name(&[title], rng), cells(&mut |_, part| values[part.2].into()), String::new()));
    let total = ["Total", "Summe", &invented(rng)].choose(rng).unwrap().to_string();
    columns.push((name(&["Part", "Mark"], rng), cells(&mut |at, _| format!("P{}", at + 1)), total));
    for _ in 0..rng.random_range(0..3) {
        let (title, values) = match rng.random_range(0..6) {
            0 => (invented(rng), cells(&mut |_, _| "K4".into())),
            1 => (name(&["Pos"], rng), cells(&mut |at, _| (at + 1).to_string())),
            2 => (
                name(&["Weight"], rng),
                cells(&mut |_, part| format!("{:.2}", part.0 as f64 * 0.0031)),
            ),
            3 => (
                name(&["Angle"], rng),
                cells(&mut |_, _| ["45", "90"].choose(rng).unwrap().to_string()),
            ),
            4 => (name(&["Room"], rng), cells(&mut |_, _| invented(rng))),
            _ => (invented(rng), cells(&mut |_, _| rng.random_range(1..9).to_string())),
        };
        columns.push((title, values, String::new()));
    }
    columns.shuffle(rng);
    let delimiter = *[",", ";", "\t", "|"].choose(rng).unwrap();
    let line = |cell: &dyn Fn(&Column) -> &String| {
        columns.iter().map(|column| cell(column).as_str()).collect::<Vec<_>>().join(delimiter)
            + "\n"
    };
    let mut text = if rng.random_bool(0.2) { "Cutting list\n".to_owned() } else { String::new() };
    text += &line(&|column| &column.0);
    text.extend((0..parts.len()).map(|row| line(&|column| &column.1[row])));
    text.extend(rng.random_bool(0.4).then(|| line(&|column| &column.2)));
    text
}

/// `parts`, with the materials numbered as they first occur.
fn canonical<M: PartialEq>(parts: &[(u64, u64, M)]) -> Vec<Part> {
    let first = |material: &M| parts.iter().position(|part| part.2 == *material).unwrap();
    parts.iter().map(|part| (part.0, part.1, first(&part.2))).collect()
}

fn read(problem: &Problem) -> Vec<Part> {
    let factor = problem.unit.unwrap().steps() as f64 / Unit::Millimetre.steps() as f64;
    let parts = problem
        .items
        .iter()
        .map(|it| ((it.size.to_f64() * factor).round() as u64, it.count, it.group));
    canonical(&parts.collect::<Vec<_>>())
}
