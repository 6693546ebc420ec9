//! Crossovers. Each creates one offspring; swap the parents to obtain the second.
//!
//! A segment is a half-open range of positions. A random segment spans two distinct positions, both
//! included, and is uniform over such pairs.
//!
//! # Random choices
//! The edge crossovers delegate their random decisions to `choose`, which returns an index into a list
//! of candidates. At a dead end the candidates may include visited cities; if `choose` selects one, it
//! is called again.

mod aex;
mod aligned;
mod ap;
mod cx;
mod dead_end;
mod dpx;
mod eax;
mod erx;
mod gpx;
mod hx;
mod inver_over;
mod lox;
mod mpx;
mod mx;
mod none;
mod obx;
mod opx;
mod ox;
mod pbx;
mod pmx;
#[cfg(target_arch = "x86_64")]
mod pmx_avx512;
mod scx;
mod traits;
mod uniform;
mod uobx;
mod upmx;
mod vr;

pub use aex::{Aex, aex};
pub use aligned::{AlignedOpx, find_aligned_cuts};
pub use ap::{Ap, ap};
pub use cx::{Cx, cx, cx_multi};
pub use dpx::Dpx;
pub use eax::Eax;
pub use erx::{Eerx, Erx, build_edge_map, eerx, erx};
pub use gpx::Gpx;
pub use hx::{Hx, hx};
pub use inver_over::{InverOver, inver_over};
pub use lox::{Lox, lox};
pub use mpx::{Mpx, mpx};
pub use mx::{Mx, mx};
pub use none::NoCrossover;
pub use obx::{Obx, obx};
pub use opx::{Opx, opx};
pub use ox::{Ox, ox};
pub use pbx::{Pbx, pbx};
pub use pmx::{Pmx, pmx};
pub use scx::{Scx, scx};
pub use traits::Crossover;
pub use uniform::{Uniform, uniform};
pub use uobx::{Uobx, uobx};
pub use upmx::{Upmx, upmx};
pub use vr::{Vr, vr};
