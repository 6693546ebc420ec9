//! Reads a numeric NumPy array of any element type, byte order and memory order.

use evotsp_text::{MAX_BYTES, ParseError, sanitize_text};
use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};

/// An array whose header is parsed, and whose data has the size that the header declares.
pub(crate) struct Array<'a> {
    file: NpyFile<&'a [u8]>,
    /// The length of each axis.
    pub shape: Vec<usize>,
}

impl<'a> Array<'a> {
    /// Parses and validates the header of a `.npy` file. No memory is allocated for the data.
    pub fn open(bytes: &'a [u8]) -> Result<Self, ParseError> {
        let actual_size = bytes.len() - check_header(bytes)?;
        let file = NpyFile::new(bytes).map_err(build_corruption_error)?;
        let DType::Plain(dtype) = file.dtype() else { return Err(build_dtype_error()) };
        let declared_size = file.len().saturating_mul(dtype.size_field());
        if file.uses_pickled_array() {
            return Err(build_dtype_error());
        } else if declared_size > MAX_BYTES as u64 {
            return Err(build_size_error());
        } else if declared_size != actual_size as u64 {
            let reason = format!("its shape needs {declared_size} bytes, and {actual_size} follow");
            return Err(build_corruption_error(reason));
        }
        let shape = file.shape().iter().map(|&length| length as usize).collect();
        Ok(Self { file, shape })
    }

    /// Returns the elements in row-major order.
    pub fn into_values(self) -> Result<Vec<f64>, ParseError> {
        let Self { file, shape } = self;
        let DType::Plain(dtype) = file.dtype() else { return Err(build_dtype_error()) };
        let (order, strides) = (file.order(), file.strides().to_vec());
        let values = match (dtype.type_char(), dtype.size_field()) {
            (TypeChar::Float, 8) => read_values(file, |value: f64| value),
            (TypeChar::Float, 4) => read_values::<f32>(file, f64::from),
            (TypeChar::Int, 8) => read_values(file, |value: i64| value as f64),
            (TypeChar::Int, 4) => read_values::<i32>(file, f64::from),
            (TypeChar::Int, 2) => read_values::<i16>(file, f64::from),
            (TypeChar::Int, 1) => read_values::<i8>(file, f64::from),
            (TypeChar::Uint, 8) => read_values(file, |value: u64| value as f64),
            (TypeChar::Uint, 4) => read_values::<u32>(file, f64::from),
            (TypeChar::Uint, 2) => read_values::<u16>(file, f64::from),
            (TypeChar::Uint, 1) => read_values::<u8>(file, f64::from),
            _ => Err(build_dtype_error()),
        }?;
        if order == Order::C {
            return Ok(values);
        }
        let get_value = |mut row_major_index: usize| {
            let mut offset = 0;
            for (&length, &stride) in shape.iter().zip(&strides).rev() {
                offset += row_major_index % length * stride as usize;
                row_major_index /= length;
            }
            values[offset]
        };
        Ok((0..values.len()).map(get_value).collect())
    }
}

fn read_values<T: Deserialize>(
    file: NpyFile<&[u8]>,
    to_f64: fn(T) -> f64,
) -> Result<Vec<f64>, ParseError> {
    let values = file.data::<T>().map_err(build_corruption_error)?.map(|value| value.map(to_f64));
    values.collect::<Result<_, _>>().map_err(build_corruption_error)
}

/// Returns the offset at which the header ends. npyz does not validate a header: it allocates the
/// declared length, recurses into nested brackets, and multiplies the shape without overflow checks.
fn check_header(bytes: &[u8]) -> Result<usize, ParseError> {
    const MAX_HEADER_BYTES: usize = 10_000;
    let (start, length) = match bytes.get(6..12) {
        Some(&[1, _, a, b, ..]) => (10, usize::from(u16::from_le_bytes([a, b]))),
        Some(&[_, _, a, b, c, d]) => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        _ => return Err(build_corruption_error("it has no header")),
    };
    let Some(header) = bytes[start..].get(..length).filter(|_| length <= MAX_HEADER_BYTES) else {
        return Err(build_corruption_error(format!("its header declares {length} bytes")));
    };
    // The header of a numeric array has one pair of braces, and parentheses around the shape.
    if header.iter().filter(|byte| b"{[(".contains(byte)).count() > 2 {
        return Err(build_dtype_error());
    }
    let header = String::from_utf8_lossy(header);
    let mut product = 1_u64;
    for digits in header.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()) {
        let factor: u64 = digits.parse().map_err(|_| build_size_error())?;
        product = product.checked_mul(factor.max(1)).ok_or_else(build_size_error)?;
    }
    Ok(start + length)
}

fn build_size_error() -> ParseError {
    ParseError::without_line(format!(
        "this array declares more than the limit of {MAX_BYTES} bytes"
    ))
}

fn build_dtype_error() -> ParseError {
    ParseError::without_line(
        "unsupported dtype: expected integers, or floats of 32 or 64 bits; save `array.astype(float)`",
    )
}

fn build_corruption_error(reason: impl ToString) -> ParseError {
    ParseError::without_line(format!(
        "this array is corrupt or truncated: {}",
        sanitize_text(&reason.to_string())
    ))
}
