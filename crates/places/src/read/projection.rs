//! Classifies coordinate reference systems, such as EPSG:3857.

use super::input_format::InputFormat;
use super::keys::format_key;
use super::reading::Reading;

/// A kind of coordinate reference system.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projection {
    /// Geographic coordinates, or a system that must be inferred from the coordinate values.
    Unknown,
    /// A regional projection, in which distances are nearly exact.
    Plane,
    /// Web Mercator, which distorts distances by a factor of 2 at 60 degrees of latitude.
    WebMercator,
}

impl Projection {
    /// Classifies the EPSG or Esri code `srid`. With `format = "x-y"` every system is a plane.
    /// Otherwise a world projection that cannot be converted to degrees is an error.
    pub fn from_srid(srid: u32, reading: &Reading) -> Result<Self, String> {
        match srid {
            _ if reading.format() == Some(InputFormat::XY) => Ok(Self::Plane),
            3857 | 3785 | 900_913 | 102_100 | 102_113 => Ok(Self::WebMercator),
            3395 | 3786 | 3832 | 4087 | 4088 | 6933 | 8857 | 32_662 | 32_663 | 53_000..55_000 => {
                Err(format!(
                    "the reference system {srid} is a world projection, which distorts distances; \
                     export the points in EPSG:4326, or use projected distances with {}",
                    format_key(InputFormat::XY)
                ))
            }
            // Most geographic systems are EPSG 4000 to 4999.
            2000..4000 | 20_000.. => Ok(Self::Plane),
            _ => Ok(Self::Unknown),
        }
    }

    /// Converts a Web Mercator point to longitude and latitude, rounded to 0.1 mm.
    pub fn unproject_web_mercator([x, y]: [f64; 2]) -> [f64; 2] {
        const RADIUS: f64 = 6_378_137.0;
        let radians = [x / RADIUS, (y / RADIUS).sinh().atan()];
        radians.map(|angle| (angle.to_degrees() * 1e9).round() / 1e9)
    }
}
