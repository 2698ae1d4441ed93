//! KISS, in which steel detailing programs hand over a bill of materials.

use bp_job::InputError;

use super::header;
use crate::input::Delimiter;
use crate::input::cell::Cell;
use crate::input::collect::Collected;
use crate::input::context::{Context, Form};
use crate::input::remarks::{Remarks, Skip};
use crate::input::table::{self, Grid};

/// The types of bolts, nuts, washers and studs, whose length is not cut.
const BOUGHT: [&str; 5] = ["HS", "MB", "NU", "WA", "WS"];

pub(super) fn read(text: &str, context: Context<'_>) -> Result<Option<Collected>, InputError> {
    if !text.trim_start().starts_with("KISS,") {
        return Ok(None);
    }
    context.found_format("KISS");
    // The lengths are in millimetres, whichever units the header asks to show.
    let mut rows = header(&["Mark", "Quantity", "Profile", "Grade", "Length (mm)", "Assembly"]);
    let mut remarks = Remarks::default();
    Grid::Text(text, Delimiter::Comma).each_row(|line, cells| {
        let [key, _, _, assembly, mark, count, shape, size, grade, length] =
            std::array::from_fn(|at| Cell::at(cells, at).clone());
        let mark = if mark.is_empty() { assembly.clone() } else { mark };
        if key.text == "D" && BOUGHT.contains(&&*shape.text) {
            remarks.skip(Skip::Bought, &format!("{} {}", shape.text, size.text), line);
        } else if key.text == "D" {
            let profile = Cell::text(format!("{} {}", shape.text, size.text));
            rows.push((
                line,
                vec![mark, count, profile, grade, Cell::typed(length.text), assembly],
            ));
        }
        Ok(true)
    })?;
    let mut rows = table::read(Grid::Rows(&rows), Context { form: Form::Records, ..context })?;
    rows.remarks.append("", remarks);
    Ok(Some(rows))
}
