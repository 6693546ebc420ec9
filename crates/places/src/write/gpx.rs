//! Writes a route as GPX 1.1.

use std::io::{self, Write};

use evotsp_text::sanitize_text;
use quick_xml::escape::escape;

use super::number_format::{push_fixed, push_float, push_integer};
use super::route::Route;
use crate::map::collect_lon_lat;
use crate::table::Content;

const XML_PREFIX: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="evotsp" xmlns="http://www.topografix.com/GPX/1/1">
 <rte>
"#;

pub(super) fn write(route: &Route, out: &mut impl Write) -> io::Result<()> {
    let points = route.arrange_by_stop(&collect_lon_lat(route.instance).unwrap_or_default());
    let (mut names, mut extra_columns) = (None, Vec::new());
    for (index, column) in route.columns.iter().enumerate() {
        match column.content {
            Content::Name => names = Some(route.cells(index)),
            Content::Other(_) => extra_columns.push((&column.name, route.cells(index))),
            Content::Coordinate(_) => {}
        }
    }

    let mut xml = format!("{XML_PREFIX}  <name>");
    push_escaped(&mut xml, route.instance.name());
    xml += "</name>\n  <desc>";
    push_escaped(&mut xml, &route.format_caption());
    xml += "</desc>\n";
    for (index, (stop, [lon, lat])) in route.stops.iter().zip(points).enumerate() {
        xml += "  <rtept lat=\"";
        push_float(&mut xml, lat);
        xml += "\" lon=\"";
        // GPX longitudes are in `-180..180`, which excludes 180.
        push_float(&mut xml, if lon == 180.0 { -180.0 } else { lon });

        xml += "\">\n   <name>";
        match names.map_or("", |names| names.get(index)) {
            "" => push_integer(&mut xml, stop.id),
            name => push_escaped(&mut xml, name),
        }

        xml += "</name>\n   <desc>";
        for (label, length) in [("leg: ", stop.leg), ("; total: ", stop.total)] {
            xml += label;
            push_fixed(&mut xml, length, route.decimals);
            xml += route.unit();
        }
        for (name, cells) in extra_columns.iter().filter(|(_, cells)| !cells.get(index).is_empty())
        {
            xml += "; ";
            push_escaped(&mut xml, name);
            xml += ": ";
            push_escaped(&mut xml, cells.get(index));
        }
        xml += "</desc>\n  </rtept>\n";
        out.write_all(xml.as_bytes())?;
        xml.clear();
    }
    out.write_all(b" </rte>\n</gpx>\n")
}

fn push_escaped(xml: &mut String, text: &str) {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        xml.push_str(&escape(text));
    } else {
        xml.push_str(&escape(sanitize_text(text)));
    }
}
