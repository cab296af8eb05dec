//! An experiment's two plots: speed-up and share decided, with a panel for each curve's setting.

use std::ops::Range;

use plotters::prelude::*;

use crate::measure::{METHODS, Measured, Method};
use crate::plot::{self, Area, COLOURS, Drawn, font};
use crate::settings::{Experiment, Setting};

const POINTS_IN_A_PANEL: usize = 4;
const WIDTH: u32 = 960;
const GRID: RGBColor = RGBColor(225, 225, 225);
const PANEL_HEIGHT: u32 = 210;
/// Methods often tie, so each is drawn a little to the side of the one before.
const DODGE: f64 = 0.055;

/// What the vertical axes show.
struct Quantity {
    file: &'static str,
    title: &'static str,
    methods: Vec<Method>,
    range: Range<f64>,
    label: fn(&f64) -> String,
    /// A method's height, and whether a time-out has touched it.
    point: fn(&Measured, Method) -> (f64, bool),
}

pub fn draw(experiment: &Experiment, measured: &[Measured]) -> Drawn {
    let fast: Vec<Method> = METHODS.into_iter().filter(|&method| method != Method::Solver).collect();
    let powers = measured.iter().flat_map(|one| fast.iter().map(|&method| one.speed_up(method).log10()));
    let range = powers.clone().fold(0.0, f64::min).floor()..powers.fold(1.0, f64::max).ceil();
    let speed_up = Quantity {
        file: "speed-up",
        title: "speed-up over the solver alone (hollow: the solver timed out, so at least this)",
        methods: fast,
        range,
        label: |&power| match power {
            ..3.0 => format!("{}×", 10_f64.powf(power)),
            ..6.0 => format!("{}k×", 10_f64.powf(power - 3.0)),
            _ => format!("{}M×", 10_f64.powf(power - 6.0)),
        },
        point: |one, method| (one.speed_up(method).log10(), one.of(Method::Solver).has_time_out()),
    };
    let decided = Quantity {
        file: "decided",
        title: "share of checks with a verdict other than unknown (hollow: some timed out)",
        methods: METHODS.into(),
        range: -4.0..104.0,
        label: |percent| format!("{percent}%"),
        point: |one, method| (100.0 * one.of(method).decided(), one.of(method).has_time_out()),
    };
    [speed_up, decided].iter().try_for_each(|quantity| figure(experiment, measured, quantity))
}

fn figure(experiment: &Experiment, measured: &[Measured], quantity: &Quantity) -> Drawn {
    let names: Vec<String> = quantity.methods.iter().map(|method| format!("{method:?}")).collect();
    let colours = quantity.methods.iter().map(|&method| COLOURS[method as usize]);
    let legend: Vec<(&str, RGBColor)> = names.iter().map(String::as_str).zip(colours).collect();
    let down = measured.len() / POINTS_IN_A_PANEL / experiment.panels_across;
    let (file, title) = (
        format!("{}-{}", experiment.name, quantity.file),
        format!("{}: {}", experiment.subject, quantity.title),
    );
    plot::write(&file, (WIDTH, 80 + PANEL_HEIGHT * down as u32), &title, &legend, |area| {
        let curves = experiment.settings.chunks(POINTS_IN_A_PANEL).zip(measured.chunks(POINTS_IN_A_PANEL));
        let mut panels = area.split_evenly((down, experiment.panels_across)).into_iter().zip(curves);
        panels.try_for_each(|(area, (settings, measured))| {
            panel(&area, experiment.axis, settings, measured, quantity)
        })
    })
}

fn panel(area: &Area, axis: &str, settings: &[Setting], measured: &[Measured], quantity: &Quantity) -> Drawn {
    let mut chart = ChartBuilder::on(area)
        .caption(&settings[0].panel, font(18))
        .margin(6)
        .x_label_area_size(36)
        .y_label_area_size(46)
        .build_cartesian_2d(-0.3..POINTS_IN_A_PANEL as f64 - 0.7, quantity.range.clone())?;
    let span = quantity.range.end - quantity.range.start;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style(font(15))
        .x_desc(axis)
        .x_labels(POINTS_IN_A_PANEL)
        .x_label_formatter(&|&place| settings[place.round() as usize].place.to_string())
        .y_labels((span as usize + 1).min(8))
        .y_label_formatter(&quantity.label)
        .draw()?;
    for &method in &quantity.methods {
        let (colour, aside) = (COLOURS[method as usize], DODGE * (method as usize as f64 - 2.5));
        let points = (0..).zip(measured).map(|(place, one)| {
            let (height, has_time_out) = (quantity.point)(one, method);
            ((f64::from(place) + aside, height), has_time_out)
        });
        chart.draw_series(LineSeries::new(points.clone().map(|(point, _)| point), colour.stroke_width(2)))?;
        chart.draw_series(points.clone().map(|(point, _)| Circle::new(point, 4, colour.filled())))?;
        let hollow = points.filter(|&(_, has_time_out)| has_time_out);
        chart.draw_series(hollow.map(|(point, _)| Circle::new(point, 2, WHITE.filled())))?;
    }
    Ok(())
}
