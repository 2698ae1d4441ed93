//! Line charts as SVG.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;

const SIZE: (u32, u32) = (980, 540);
const LEGEND_WIDTH: u32 = 280;
const FONT: &str = "sans-serif";
/// Okabe and Ito's palette, which stays distinct under colour blindness.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(86, 180, 233),
];

pub struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub has_markers: bool,
}

pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone)]
pub struct Axis {
    label: &'static str,
    range: Range<f64>,
    scale: fn(f64) -> f64,
    ticks: Vec<f64>,
}

impl Plot {
    pub fn to_svg(&self) -> Result<String> {
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())?;
        Ok(svg)
    }

    fn draw(&self, page: &DrawingArea<SVGBackend, plotters::coord::Shift>) -> Result<()> {
        page.fill(&WHITE)?;
        // The legend has a column of its own, where it hides no line.
        let (main, legend) = page.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        let mut chart = ChartBuilder::on(&main)
            .caption(&self.title, (FONT, 24))
            .margin(20)
            .x_label_area_size(50)
            .y_label_area_size(65)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        (chart.configure_mesh().x_desc(self.x.label).y_desc(self.y.label))
            .label_style((FONT, 17))
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;

        for (index, series) in self.series.iter().enumerate() {
            // Once the colours run out, they come again on thinner lines.
            let width = if index < COLOURS.len() { 2 } else { 1 };
            let style = COLOURS[index % COLOURS.len()].stroke_width(width);
            let line = LineSeries::new(series.points.iter().copied(), style);
            // Rings of different sizes stay visible where lines coincide.
            let ring = if self.has_markers { 3 + (index % COLOURS.len()) as u32 } else { 0 };
            chart.draw_series(line.point_size(ring))?;

            let top = 70 + 24 * index as i32;
            legend.draw(&PathElement::new([(0, top + 7), (26, top + 7)], style))?;
            legend.draw(&Text::new(series.name.as_str(), (34, top), (FONT, 17)))?;
        }
        Ok(page.present()?)
    }
}

impl Axis {
    /// From zero to `end`, with whole ticks.
    pub fn linear(label: &'static str, end: f64) -> Self {
        let step = round_numbers().find(|&step| step >= 1.0 && step * 10.0 >= end).unwrap_or(end);
        let ticks = (0..=10).map(|tick| f64::from(tick) * step).filter(|&tick| tick <= end);
        Self {
            label,
            range: 0.0..end.max(1.0) * 1.02,
            scale: |value| value,
            ticks: ticks.collect(),
        }
    }

    pub fn logarithmic(label: &'static str, start: f64, end: f64) -> Self {
        let stride = if end / start > 2000.0 { 3 } else { 1 };
        let ticks = round_numbers().step_by(stride).filter(|tick| (start..=end).contains(tick));
        Self { label, range: start..end, scale: f64::ln, ticks: ticks.collect() }
    }

    /// The scale `ln(1 + value)`, which shows none, one and hundreds together.
    pub fn logarithmic_from_zero(label: &'static str, end: f64) -> Self {
        let end = end * 1.2;
        let ticks =
            [0.0].into_iter().chain(round_numbers().filter(|tick| (1.0..=end).contains(tick)));
        Self { label, range: -0.1..end, scale: f64::ln_1p, ticks: ticks.collect() }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let [value, start, end] = [*value, self.range.start, self.range.end].map(self.scale);
        from + (f64::from(to - from) * (value - start) / (end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        value.to_string()
    }
}

/// 1, 2 and 5 times each power of ten from 10^-5 up.
fn round_numbers() -> impl Iterator<Item = f64> {
    (0..15).flat_map(|power| [1, 2, 5].map(|digit| (digit * 10u64.pow(power)) as f64 / 1e5))
}
