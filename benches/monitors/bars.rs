//! The bar plot of the standard section.

use plotters::prelude::*;

use crate::plot::{self, COLOURS, Drawn, font};

const CONTESTANTS: [&str; 3] =
    ["generated monitor", "plan runner (the command line)", "sentil, which ignores skew"];
const BAR: i32 = 22;
const GROUP: i32 = 3 * BAR + 18;
const LEFT: i32 = 90;
const LONGEST_BAR: f64 = 600.0;

/// Draws each workload's milliseconds, in the order of [`CONTESTANTS`], all to one scale.
pub fn draw(rows: usize, workloads: &[(String, [f64; 3])]) -> Drawn {
    let legend: Vec<(&str, RGBColor)> =
        CONTESTANTS.into_iter().zip([COLOURS[0], COLOURS[2], COLOURS[1]]).collect();
    let slowest = workloads.iter().flat_map(|&(_, times)| times).fold(0.0, f64::max);
    let title = format!("Time to check {rows} rows an agent (shorter is better)");
    plot::write("monitors", (800, 76 + GROUP as u32 * workloads.len() as u32), &title, &legend, |area| {
        for (group, (name, times)) in (0..).zip(workloads) {
            area.draw_text(name.trim_start_matches("standard/"), &font(18), (8, group * GROUP + BAR + 10))?;
            for (bar, (millis, (_, colour))) in (0..).zip(times.iter().zip(&legend)) {
                let top = group * GROUP + bar * BAR + 6;
                let right = LEFT + (millis / slowest * LONGEST_BAR).ceil() as i32;
                area.draw(&Rectangle::new([(LEFT, top), (right, top + BAR - 3)], colour.filled()))?;
                area.draw_text(&format!("{millis:.1} ms"), &font(16), (right + 6, top + 5))?;
            }
        }
        Ok(())
    })
}
