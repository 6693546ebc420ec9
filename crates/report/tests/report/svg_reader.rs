//! Reads values back from a chart's SVG.

/// Returns the value of the attribute `name` of an SVG `element`.
pub fn get_attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

/// Returns the `path` elements of `chart` that contain `pattern`.
pub fn find_paths<'a>(chart: &'a str, pattern: &str) -> Vec<&'a str> {
    chart.lines().filter(|line| line.starts_with("<path") && line.contains(pattern)).collect()
}

/// Returns the y coordinates of the points of `path`, in pixels.
pub fn parse_y_coordinates(path: &str) -> Vec<f64> {
    let numbers = get_attribute(path, "d").unwrap().trim_matches(['M', 'Z']).split(' ');
    numbers.skip(1).step_by(2).map(|number| number.parse().unwrap()).collect()
}

/// Converts the pixel coordinate `y` to a value, using the first two ticks of the linear y axis.
pub fn convert_y_to_value(chart: &str, y: f64) -> f64 {
    let ticks =
        chart.split("<text").filter(|text| get_attribute(text, "x") == Some("55")).map(|text| {
            let value: f64 = text.split(['>', '<']).nth(1).unwrap().trim().parse().unwrap();
            (get_attribute(text, "y").unwrap().parse::<f64>().unwrap() - 4.2, value)
        });
    let [(y0, v0), (y1, v1), ..] = ticks.collect::<Vec<_>>()[..] else { panic!("{chart}") };
    v0 + (v1 - v0) * (y - y0) / (y1 - y0)
}

/// The attribute that identifies a data line, in a chart and in its legend.
pub const LINE_ATTRIBUTE: &str = r#"stroke-width="1.6""#;
