//! Run-time detection of SIMD instruction sets.

use std::sync::LazyLock;

/// An instruction set that this processor supports. Kernels return the same result with each, so the
/// choice affects only speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simd(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Portable,
    Avx2,
    Avx512,
}

const LEVELS: [Level; 3] = [Level::Portable, Level::Avx2, Level::Avx512];

static DETECTED: LazyLock<Simd> = LazyLock::new(|| {
    let widest = Simd(detect_widest_level());
    let requested = std::env::var_os("EVOTSP_SIMD").unwrap_or_default();
    select_level(&requested.to_string_lossy(), widest).unwrap_or_else(|message| {
        tracing::warn!("EVOTSP_SIMD is {requested:?}, {message}; using {}", widest.name());
        widest
    })
});

impl Simd {
    /// The names of all instruction sets, supported or not, the portable one first.
    pub const NAMES: [&str; 3] = ["portable", "avx2", "avx512"];

    /// Returns the set that the variable `EVOTSP_SIMD` names, or else the widest supported one. The
    /// first call logs a warning if the variable's value is unsupported.
    #[inline(always)]
    pub fn detect() -> Self {
        *DETECTED
    }

    /// Returns every supported set, the portable one first.
    pub fn available() -> Vec<Self> {
        LEVELS.into_iter().filter(|&level| level <= detect_widest_level()).map(Self).collect()
    }

    /// Whether AVX2, BMI1, BMI2 and POPCNT may be used.
    #[inline(always)]
    pub fn has_avx2(self) -> bool {
        self.0 >= Level::Avx2
    }

    /// Whether AVX-512 F, BW, DQ, VL, VBMI and VBMI2 may be used too.
    #[inline(always)]
    pub fn has_avx512(self) -> bool {
        self.0 >= Level::Avx512
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self.0 as usize]
    }
}

/// Returns the set named `requested`, or an error message if it is unknown or exceeds `widest`.
fn select_level(requested: &str, widest: Simd) -> Result<Simd, String> {
    let requested = requested.trim();
    if requested.is_empty() {
        return Ok(widest);
    }
    let named =
        LEVELS.into_iter().find(|&level| Simd(level).name().eq_ignore_ascii_case(requested));
    match named {
        None => Err(format!("which is none of {}", Simd::NAMES.join(", "))),
        Some(level) if level <= widest.0 => Ok(Simd(level)),
        Some(Level::Avx512) => {
            Err("but this processor lacks some of AVX-512 F, BW, DQ, VL, VBMI and VBMI2".into())
        }
        Some(_) => Err("but this processor lacks some of AVX2, BMI1, BMI2 and POPCNT".into()),
    }
}

fn detect_widest_level() -> Level {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("popcnt") {
            let base = has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl");
            let bytes = has!("avx512vbmi") && has!("avx512vbmi2");
            return if base && bytes { Level::Avx512 } else { Level::Avx2 };
        }
    }
    Level::Portable
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn select_level_rejects_unsupported_and_unknown_names() {
        let [portable, avx2, avx512] = LEVELS.map(Simd);
        assert_eq!(select_level("", avx2), Ok(avx2));
        assert_eq!(select_level("portable", avx2), Ok(portable));
        assert_eq!(select_level(" AVX2", avx512), Ok(avx2));
        assert!(select_level("avx512", avx2).unwrap_err().contains("lacks some of AVX-512"));
        assert!(select_level("avx2", portable).unwrap_err().contains("lacks some of AVX2"));
        assert!(
            select_level("neon", avx512).unwrap_err().contains("none of portable, avx2, avx512")
        );
    }
}
