//! The numbers of a file, and the decimal mark that they show together.

use bp_job::number::DecimalMark;
use bp_job::number::parse::{self, Fault, Written};
use bp_job::wording::quoted;
use bp_job::{InputError, limits};

use super::{Collector, Custom, Entry};
use crate::input::cell::{Cell, UNCALCULATED};
use crate::input::notation::bare_count;
use crate::input::values::whole_number;

impl Collector<'_> {
    /// `None` if the number has two readings, so that this pass is not the last.
    #[inline]
    pub(super) fn number(
        &mut self,
        what: &str,
        cell: &Cell<'_>,
        line: u32,
    ) -> Result<Option<Written>, InputError> {
        let mark = if cell.is_typed { Some(DecimalMark::Point) } else { self.mark };
        match parse::read(&cell.text, mark) {
            Ok(written) => {
                if let Some(mark) = written.mark.filter(|_| !cell.is_typed) {
                    self.proved[mark as usize] = true;
                }
                if written.was_noisy {
                    let first =
                        || format!("{} on line {line} as {}", quoted(&cell.text), written.value);
                    self.noisy.get_or_insert_with(|| (0, first())).0 += 1;
                }
                Ok(Some(written))
            }
            Err(fault @ Fault::Ambiguous(mark)) => {
                self.doubts[mark as usize]
                    .get_or_insert_with(|| fault.about(what, &cell.text).at(line));
                Ok(None)
            }
            Err(_) if cell.text == UNCALCULATED => Err(InputError::new(format!(
                "the {what} is a formula that was never calculated: open the workbook in a spreadsheet program, and save it"
            ))),
            Err(fault) => Err(fault.about(what, &cell.text)),
        }
    }

    pub(super) fn count(
        &mut self,
        what: &str,
        cell: &Cell<'_>,
        line: u32,
    ) -> Result<u64, InputError> {
        if let Some(count) = parse::whole(&cell.text).filter(|&count| count <= limits::PIECES) {
            return Ok(count);
        }
        let bare = Cell { text: bare_count(&cell.text).into(), ..*cell };
        // A count is whole, so the comma of `1,200` can only group thousands. `2,000` may be two.
        if let Err(Fault::Ambiguous(mark)) = parse::read(&bare.text, None)
            && !bare.text.ends_with("000")
            && mark == DecimalMark::Comma
        {
            self.proved[mark.other() as usize] = true;
        }
        let written = self.number(what, &bare, line)?;
        written.map_or(Ok(0), |written| whole_number(what, &cell.text, written))
    }

    pub(super) fn settle_mark(
        &mut self,
        custom: Custom,
    ) -> Result<Option<DecimalMark>, InputError> {
        use DecimalMark::{Comma, Point};
        let [points, commas] = std::mem::take(&mut self.doubts);
        let is_decimal = |mark| custom == Custom::Likely(mark) && self.thousands_are_too_long;
        match (self.proved, points, commas) {
            (_, None, None) => Ok(self.mark),
            ([true, false], ..) => Ok(Some(Point)),
            ([false, true], ..) => Ok(Some(Comma)),
            ([false, false], Some(_), None) if custom == Custom::Point || is_decimal(Point) => {
                Ok(Some(Point))
            }
            ([false, false], None, Some(_)) if is_decimal(Comma) => Ok(Some(Comma)),
            (_, _, Some(doubt)) | (_, Some(doubt), None) => Err(doubt),
        }
    }

    pub(super) fn is_too_long_as_thousands(&self, entry: &Entry<'_>) -> bool {
        let readings = [DecimalMark::Point, DecimalMark::Comma]
            .map(|mark| parse::read(&entry.size.text, Some(mark)));
        readings.into_iter().flatten().any(|size| {
            let unit = size.unit.or(entry.unit);
            self.context.longest.is_some_and(|longest| size.value > longest.value_in(unit))
        })
    }
}
