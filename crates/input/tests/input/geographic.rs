//! GeoJSON, GPX and KML.

use evotsp_model::Instance;
use serde_json::{Value, json};

use crate::support::*;

const LON_LAT: [[f64; 2]; 4] = [[104.25, 43.5], [104.5, 44.75], [103.5, 43.25], [103.75, 44.5]];

fn build_features(positions: [[f64; 2]; 4]) -> Vec<Value> {
    let build_feature = |(name, position)| {
        let geometry = json!({ "type": "Point", "coordinates": position });
        json!({ "type": "Feature", "properties": { "name": name }, "geometry": geometry })
    };
    NAMES.into_iter().zip(positions).map(build_feature).collect()
}

fn build_collection(features: &[Value]) -> Value {
    json!({ "type": "FeatureCollection", "features": features })
}

/// Concatenates `format_element(name, longitude, latitude)` for each location.
fn format_elements(format_element: impl Fn(&str, f64, f64) -> String) -> String {
    NAMES
        .iter()
        .zip(LON_LAT)
        .map(|(name, [lon, lat])| format_element(name, lon, lat) + "\n")
        .collect()
}

#[test]
fn geojson_parses_from_collection_or_feature_sequence() {
    let features = build_features(LON_LAT);
    assert_parses_with_names(format!("{:#}", build_collection(&features)), "", &build_geographic());
    assert_parses_with_names(json!(features).to_string(), "", &build_geographic());
    for prefix in ["", "\x1e"] {
        let lines: Vec<_> = features.iter().map(|feature| format!("{prefix}{feature}")).collect();
        assert_parses_with_names(lines.join("\n"), "", &build_geographic());
    }
    assert_parses(
        json!({ "type": "MultiPoint", "coordinates": LON_LAT }).to_string(),
        "",
        &build_geographic(),
    );
}

#[test]
fn projected_geojson_is_planar() {
    let mut file = build_collection(&build_features([
        [12.0, 340.0],
        [455.0, 78.0],
        [230.0, 901.0],
        [777.0, 512.0],
    ]));
    assert_hint_resolves(file.to_string(), "format=x-y", &build_planar());
    file["crs"] =
        json!({ "type": "name", "properties": { "name": "urn:ogc:def:crs:EPSG::25832" } });
    assert_parses_with_names(file.to_string(), "", &build_planar());
}

#[test]
fn non_point_feature_causes_warning() {
    let line = json!({ "type": "LineString", "coordinates": LON_LAT });
    let mut features = build_features(LON_LAT);
    features.push(json!({ "type": "Feature", "properties": null, "geometry": line }));
    assert_warns(
        build_collection(&features).to_string(),
        &build_geographic(),
        "ignoring features that are not points",
    );
    assert_rejected(build_collection(&features[4..]).to_string(), "", "only lines or polygons");
    features[4]["geometry"] = Value::Null;
    assert_rejected(build_collection(&features).to_string(), "", "location 5 has no geometry");
}

#[test]
fn gpx_parses_waypoints_route_or_track() {
    let format_points = |tag: &str| {
        format_elements(|name, lon, lat| {
            format!("<{tag} lon='{lon}' lat=\"{lat}\"><name><![CDATA[{name}]]></name></{tag}>")
        })
    };
    let format_gpx =
        |content: &str| format!("<?xml version='1.0'?>\n<gpx version='1.1'>\n{content}</gpx>");
    let route = format!("<rte><name>Monday</name>{}</rte>", format_points("rtept"));
    assert_parses_with_names(format_gpx(&format_points("wpt")), "", &build_geographic());
    assert_parses_with_names(format_gpx(&route), "", &build_geographic());
    assert_parses_with_names(
        format_gpx(&format!("<trk><trkseg>{}</trkseg></trk>", format_points("trkpt"))),
        "",
        &build_geographic(),
    );
    assert_hint_resolves(
        format_gpx(&format!("<wpt lat='1' lon='2'/>{route}")),
        "sheet=route",
        &build_geographic(),
    );

    let escaped =
        format_gpx(&format_points("wpt")).replace("<![CDATA[Kiln]]>", "Kiln &amp; K&#246;ln");
    assert_eq!(
        assert_parses(escaped, "", &build_geographic()).instance.names().unwrap()[3],
        "Kiln & Köln"
    );
    assert_rejected(format_gpx(""), "", "this GPX file has no waypoints, route or track");
    assert_rejected(
        format_gpx("<wpt lat='1' lon='2'/>\n<wpt lat='3'/>"),
        "",
        "f:4: lon is missing",
    );
    assert_rejected(format_gpx(&route).replace("</gpx>", ""), "", "truncated");
}

#[test]
fn kml_parses_point_placemarks() {
    let placemarks = format_elements(|name, lon, lat| {
        let data = "<ExtendedData><Data name='load'><value>3</value></Data></ExtendedData>";
        let point = format!("<Point><coordinates>\n {lon},{lat},0\n</coordinates></Point>");
        format!("<Placemark>{point}{data}<name>{name}</name></Placemark>")
    });
    let format_kml = |extra_elements: &str| {
        format!(
            "<kml><Document><name>Map</name><Folder>{placemarks}</Folder>{extra_elements}</Document></kml>"
        )
    };
    assert_parses_with_names(format_kml(""), "", &build_geographic());
    let named_by_load = assert_parses(format_kml(""), "name_column=load", &build_geographic());
    assert_eq!(named_by_load.instance.names().unwrap(), ["3"; 4]);
    let line = "<Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>";
    assert_warns(format_kml(line), &build_geographic(), "ignoring placemarks that are not points");
    let address = "<Placemark><name>Mill</name><address>3 Long Road</address></Placemark>";
    assert_rejected(format_kml(address), "", "f:13: `Mill` has no coordinates");
}

#[test]
fn web_mercator_is_converted_to_degrees() {
    let metres = LON_LAT.map(|[lon, lat]| {
        [lon.to_radians(), (45.0 + lat / 2.0).to_radians().tan().ln()]
            .map(|value| value * 6_378_137.0)
    });
    let build_crs = |name: &str| json!({ "type": "name", "properties": { "name": name } });
    let format_with_crs = |crs: Value| {
        let mut file = build_collection(&build_features(metres));
        file["crs"] = crs;
        file.to_string()
    };
    for crs in [
        build_crs("urn:ogc:def:crs:EPSG::3857"),
        build_crs("http://www.opengis.net/def/crs/EPSG/0/3857"),
        json!({ "type": "EPSG", "properties": { "code": 900_913 } }),
    ] {
        assert_parses_with_names(format_with_crs(crs), "", &build_geographic());
    }
    let mut postgis_features = build_features(metres);
    for feature in &mut postgis_features {
        feature["geometry"]["crs"] = build_crs("EPSG:3857");
    }
    assert_parses_with_names(
        build_collection(&postgis_features).to_string(),
        "",
        &build_geographic(),
    );
    let text = String::from_iter(metres.map(|[x, y]| format!("A,SRID=3857;POINT({x} {y})\n")));
    assert_parses(format!("name,geom\n{text}"), "", &build_geographic());

    let planar = Instance::from_plane("", &metres).unwrap();
    assert_parses_with_names(format_with_crs(build_crs("EPSG:3857")), "format=x-y", &planar);
    assert_rejected(format_with_crs(build_crs("EPSG:3395")), "", "is a world projection");
    assert_hint_resolves(format_with_crs(build_crs("EPSG:3395")), "format=x-y", &planar);
}
