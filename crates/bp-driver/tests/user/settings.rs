//! Options given one by one, and messages in a front end's own words.

use bp_driver::{InputError, Message, Plan, Problem, Setting, Settings, Value, solve, verify};

fn given(pairs: &[(Setting, &str)]) -> Result<Settings, InputError> {
    let mut settings = Settings::default();
    for &(setting, value) in pairs {
        settings.set(setting, value)?;
    }
    Ok(settings)
}

fn read(text: &str, pairs: &[(Setting, &str)]) -> Result<Problem, InputError> {
    given(pairs)?.read(text.as_bytes(), "list.csv")
}

fn mentions(message: &Message) -> Vec<(Setting, Option<&str>)> {
    message.mentions().map(|mention| (mention.setting(), mention.value())).collect()
}

#[test]
fn every_setting_is_found_by_name_and_takes_some_value() {
    let texts =
        ["1", "skip", "table", "comma", "auto", "full", "offcut", "paper", "simplex", "lengths"];
    for &setting in Setting::ALL {
        assert_eq!(Setting::from_name(setting.name()), Some(setting));
        let mut values = texts.map(Value::from).into_iter().chain([Value::On]);
        assert!(values.any(|value| Settings::default().set(setting, value).is_ok()), "{setting:?}");
    }
}

#[test]
fn bad_values_and_conflicts_name_their_settings() {
    use Setting::*;
    let cases: [(&[_], &str); 7] = [
        (&[(RoundUp, "16")], "`--round-up`: `16` is not a whole number from 0 to 15"),
        (&[(Effort, "hard")], "`--effort`: `hard` is none of quick, full"),
        (&[(Audit, "yes")], "`--audit`: it is on or off, and takes no value"),
        (&[(Seed, "1"), (Seed, "2")], "`--seed` is given more than once"),
        (&[(Kerf, "0"), (Bins, "2")], "`--bins` does not go with `--kerf`"),
        (&[(Bins, "2"), (Kerf, "0")], "`--bins` does not go with `--kerf`"),
        (&[(Sheet, "a"), (Instance, "b")], "`--instance` does not go with `--sheet`"),
    ];
    for (pairs, expected) in cases {
        let error = given(pairs).unwrap_err();
        assert_eq!(error.message(), expected);
        assert!(error.reason().mentions().any(|mention| mention.setting() == pairs[0].0));
    }
}

#[test]
fn a_mention_has_a_value_that_settles_the_doubt() {
    let (text, capacity) =
        ("Length,Zzz yyy\n100,2\n200,7\n300,2\n300,1", (Setting::Capacity, "900"));
    let problem = read(text, &[capacity, (Setting::Kerf, "1")]).unwrap();
    let [warning] = problem.warning_messages() else { panic!("{:?}", problem.warnings()) };
    assert!(warning.as_str().contains("`--count-column 'Zzz yyy'` takes them"), "{warning}");
    let answers = [Some("Zzz yyy"), Some("none")].map(|value| (Setting::CountColumn, value));
    let others = [Setting::GroupBy, Setting::IgnoreColumn].map(|it| (it, Some("Zzz yyy")));
    assert_eq!(mentions(warning), [answers, others].concat());
    for ((setting, value), pieces) in answers.into_iter().zip([12, 4]) {
        let settled = read(text, &[capacity, (setting, value.unwrap())]).unwrap();
        assert_eq!((settled.items.pieces(), settled.warnings().len()), (pieces, 0));
    }
}

#[test]
fn mentions_survive_the_words_that_are_put_around_them() {
    let capacity = (Setting::Capacity, "5000");
    let errors = [
        read("5\n100\n30\n40", &[]),
        read("12,345\n23,456", &[capacity]),
        read("Length,Length\n1,2\n3,5", &[capacity]),
        read("Length,Qty,Qty\n1,2,3\n3,5,1", &[capacity]),
        read("Length\n5", &[(Setting::Stock, "1,200")]),
    ];
    for error in errors.map(Result::unwrap_err) {
        let words = error.to_message().render(|_| "it".into());
        assert!(error.to_string().contains("`--") && !words.contains("--"), "{words}");
    }
}

#[test]
fn a_plan_keeps_its_mentions_apart_from_the_users_text() {
    let text = "Material,Length,Label\nOak,15,a --foo-bar\nPine,5,b";
    let mut problem =
        read(text, &[(Setting::Capacity, "10"), (Setting::Oversize, "skip")]).unwrap();
    let plan = solve(&problem, &Default::default()).unwrap();
    let [warning] = &plan.warning_messages()[..] else { panic!("{:?}", plan.warnings) };
    assert_eq!(mentions(warning), [(Setting::Oversize, Some("skip"))]);
    let words = warning.render(|_| "skipping".into());
    assert!(words.starts_with("in the group `Oak`") && words.contains("a --foo-bar"), "{words}");
    assert!(words.ends_with("; skipping leaves such pieces out"), "{words}");

    let stored = Plan::from_json(serde_json::to_vec(&plan).unwrap()).unwrap();
    assert_eq!(stored.warning_messages(), [warning.as_str().into()]);
    assert_eq!(stored, {
        // Seconds need not come back from text to the last bit.
        let mut plan = plan.clone();
        plan.run.timings.clone_from(&stored.run.timings);
        plan
    });

    problem.oversize = Default::default();
    let rejection = verify(&problem, &plan).unwrap_err();
    assert_eq!(mentions(&rejection.to_message()), [(Setting::Oversize, Some("skip"))]);
}

#[test]
fn a_short_table_with_a_header_or_counts_is_refined() {
    let is_refined = |head: &str, row: &str, rows| {
        let text = format!("{head}{}", row.repeat(rows));
        read(&text, &[(Setting::Capacity, "5000")]).unwrap().is_cut_list()
    };
    assert!(is_refined("tokens\n", "70\n", 200) && is_refined("", "70;2\n", 200));
    assert!(!is_refined("tokens\n", "70\n", 201) && !is_refined("", "70;2\n", 201));
    assert!(!is_refined("", "70\n", 20));
}
