//! What the benchmarks' plots share: where they go, their paper and their colours.

use std::error::Error;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

/// A part of a plot.
pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), Box<dyn Error>>;

/// Colours that stay apart under the common kinds of colour blindness.
pub const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(213, 94, 0),
    RGBColor(40, 40, 40),
];

pub fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into()
}

/// Writes `docs/images/NAME.svg`, with a title and a legend above what `draw` draws.
pub fn write(
    name: &str,
    size: (u32, u32),
    title: &str,
    legend: &[(&str, RGBColor)],
    draw: impl FnOnce(&Area) -> Drawn,
) -> Drawn {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/images/{name}.svg"));
    let page = SVGBackend::new(&path, size).into_drawing_area();
    // Its own white ground keeps the plot legible on a dark page.
    page.fill(&WHITE)?;
    page.draw_text(title, &font(21), (16, 14))?;
    let mut left = 16;
    for &(label, colour) in legend {
        page.draw(&Rectangle::new([(left, 44), (left + 14, 58)], colour.filled()))?;
        page.draw_text(label, &font(17), (left + 20, 45))?;
        left += 44 + 7 * label.chars().count() as i32;
    }
    draw(&page.margin(70, 8, 8, 12))?;
    page.present()?;
    println!("wrote {}", path.display());
    Ok(())
}
