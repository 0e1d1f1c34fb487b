//! Two scatter plots, of sizes and of times, with a point for each net and peer.

use std::path::Path;

use anyhow::Result;
use cpnls_tests::Instance;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::peers::Peer;
use crate::results::Results;

const FONT: &str = "sans-serif";
const GREY: RGBColor = RGBColor(110, 110, 110);

/// Blue and vermilion, which color-blind readers tell apart.
const COLORS: [RGBColor; 2] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0)];

/// The peer's figure, and ours.
type Point = (f64, f64);

pub fn draw(path: &Path, instances: &[Instance], results: &Results) -> Result<()> {
    let canvas = SVGBackend::new(path, (960, 460)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let (left, right) = canvas.split_horizontally(480);
    let points = |point: &dyn Fn(Peer, &Instance) -> Option<Point>| {
        Peer::BOTH.map(|peer| instances.iter().filter_map(|net| point(peer, net)).collect())
    };
    let sizes = points(&|peer, net| {
        Some((peer.recorded(net)?.nodes.total() as f64, results.sizes(net)?.full.total() as f64))
    });
    let times = points(&|peer, net| {
        Some((results.peer_seconds(peer, net)?, results.unfolded(net)?.seconds))
    });
    panel(&left, "Places + transitions", &sizes)?;
    panel(&right, "Seconds to unfold to PNML", &times)?;
    Ok(canvas.present()?)
}

fn panel(
    area: &DrawingArea<SVGBackend, Shift>,
    title: &str,
    points: &[Vec<Point>; 2],
) -> Result<()> {
    let values = || points.iter().flatten().flat_map(|&(peer, own)| [peer, own]);
    let least = values().reduce(f64::min).unwrap_or(1.0) / 2.0;
    let most = values().reduce(f64::max).unwrap_or(1.0).max(least * 100.0) * 2.0;
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 20))
        .margin(16)
        .x_label_area_size(42)
        .y_label_area_size(62)
        .build_cartesian_2d((least..most).log_scale(), (least..most).log_scale())?;
    let label = |value: &f64| match value.log10().round() as i32 {
        power @ 6.. => format!("{}M", 10_u64.pow(power as u32 - 6)),
        power @ 3.. => format!("{}k", 10_u64.pow(power as u32 - 3)),
        power => format!("{value:.*}", (-power).max(0) as usize),
    };
    chart
        .configure_mesh()
        .x_desc("peer")
        .y_desc("cpnls")
        .x_label_formatter(&label)
        .y_label_formatter(&label)
        .label_style((FONT, 15))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .draw()?;
    for (name, factor, opacity) in [("the same", 1.0, 1.0), ("a tenth", 10.0, 0.35)] {
        let style = GREY.mix(opacity);
        let line = LineSeries::new([(least * factor, least), (most, most / factor)], style);
        let key = move |(x, y)| PathElement::new([(x, y), (x + 16, y)], style);
        chart.draw_series(line)?.label(name).legend(key);
    }
    for ((peer, points), color) in Peer::BOTH.into_iter().zip(points).zip(COLORS) {
        let style = color.mix(0.6).filled();
        let dots = points.iter().map(|&point| Circle::new(point, 3, style));
        let key = move |(x, y)| Circle::new((x + 8, y), 4, style);
        chart.draw_series(dots)?.label(peer.name()).legend(key);
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperLeft).label_font((FONT, 15)).background_style(WHITE);
    Ok(legend.draw()?)
}
