//! Warnings that one group may hold several materials.

use bp_job::wording::{counted, quoted};
use bp_job::{Setting, message};

use super::Decision;
use super::column::Column;
use super::evidence::{clash, clash_of_mentions};
use super::grouping::Verdict;
use super::materials::Mention;
use crate::input::context::Form;
use crate::input::spelling::key;

/// Reading words is slow, so only labels are searched for materials in more rows than this.
const SEARCHED: usize = 1000;

impl Decision<'_> {
    /// `doubts` are the columns that were not taken as groups.
    pub(super) fn doubt_groups(&mut self, doubts: &[(Verdict, &Column<'_>)]) {
        let size = self.size();
        let grouped: Vec<_> =
            self.reading.groups.iter().map(|group| &self.columns[group.place]).collect();
        let group = |row: usize| {
            grouped.iter().map(|column| key(column.texts[row], column.name.unit)).collect()
        };
        let mut groups: Vec<Vec<String>> = (0..size.texts.len()).map(group).collect();
        if self.context.form == Form::Table {
            self.settle_blanks(&mut groups);
        }
        for &(verdict, column) in doubts {
            let clash = match verdict {
                Verdict::Doubtful => clash(&groups, |row| key(column.texts[row], None)),
                Verdict::Text => {
                    let is_label = self.reading.label == Some(column.place);
                    let rows =
                        &groups[..if is_label { groups.len() } else { groups.len().min(SEARCHED) }];
                    clash_of_mentions(rows, |row| Mention::of(column.texts[row], size.values[row]))
                }
                _ => None,
            };
            let Some([first, second]) = clash.map(|rows| rows.map(|row| quoted(column.texts[row])))
            else {
                continue;
            };
            let option: Vec<_> =
                grouped.iter().chain([&column]).map(|column| column.as_option()).collect();
            let same =
                if grouped.is_empty() { "none".into() } else { option[..grouped.len()].join(",") };
            let apart = option.join(",");
            self.warn(message!(
                "{first} and {second} in {} may be different materials, but may share a bin here: \
                 {} keeps them apart, and {} confirms this",
                column.shown(),
                Setting::GroupBy.with(&apart),
                Setting::GroupBy.with(&same)
            ));
        }
    }

    /// Decides what a row without a group is. `groups` has the values of each row.
    fn settle_blanks(&mut self, groups: &mut [Vec<String>]) {
        let is_blank = |keys: &Vec<String>| keys.iter().all(String::is_empty);
        let blanks = groups.iter().filter(|keys| is_blank(keys)).count();
        if blanks == 0 || blanks == groups.len() {
            return;
        }
        // A report names a material once, in the first of its rows.
        let repeats = groups.windows(2).any(|pair| pair[0] == pair[1] && !is_blank(&pair[0]));
        let continues = !repeats && !is_blank(&groups[0]);
        for row in (1..groups.len()).filter(|_| continues) {
            if is_blank(&groups[row]) {
                groups[row] = groups[row - 1].clone();
            }
        }
        self.reading.groups.iter_mut().for_each(|group| group.continues = continues);
        let (name, rows) =
            (self.columns[self.reading.groups[0].place].shown(), counted(blanks as u64, "row"));
        let taken = if continues { "the value above" } else { "a group of its own" };
        self.warn(message!(
            "{name} is blank in {rows}, which was taken as {taken}; fill it in, or choose with {}",
            Setting::GroupBy
        ));
    }
}
