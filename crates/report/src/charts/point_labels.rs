//! Positions the labels of a scatter plot's points without overlaps.

use super::canvas::Anchor;

/// The height of a label.
const LABEL_HEIGHT: f64 = 12.0;
/// The distance from a label to the centre of its point.
const LABEL_DISTANCE: f64 = 7.0;
/// The size of the box around each other point that a label must avoid, so that it is unambiguous.
const POINT_CLEARANCE: [f64; 2] = [26.0, 10.0];
/// The maximum vertical offset of a label, in lines.
const MAX_LINE_OFFSET: i32 = 12;

/// The position of a label.
pub(super) struct LabelPosition {
    /// The end of the label that faces its point. The width is only an estimate, so this end is
    /// anchored.
    pub near_end: [f64; 2],
    pub anchor: Anchor,
    /// A leader line from the point to the label, unless they are adjacent.
    pub leader: Option<[[f64; 2]; 2]>,
}

/// Returns for each of `points` the nearest free position inside `frame` for a label of the
/// corresponding width in `widths`.
pub(super) fn position_labels(
    points: &[[f64; 2]],
    widths: &[f64],
    frame: [[f64; 2]; 2],
) -> Vec<Option<LabelPosition>> {
    let mut positions: Vec<Option<LabelPosition>> = points.iter().map(|_| None).collect();
    let (mut labels, mut leaders) = (Vec::<BoundingBox>::new(), Vec::<BoundingBox>::new());
    // Try each offset for all points before the next, because a distant label may block another point.
    let line_offsets = (0..=MAX_LINE_OFFSET).flat_map(|line_offset| [-line_offset, line_offset]);
    // In the second pass a leader line may cross labels, which is better than no label.
    let passes = [false, true]
        .map(|may_cross| line_offsets.clone().map(move |line_offset| (line_offset, may_cross)));
    for (line_offset, may_cross) in passes.into_iter().flatten() {
        for (index, &point) in points.iter().enumerate() {
            for side in [1.0, -1.0] {
                if positions[index].is_some() {
                    break;
                }
                let (position, label) = build_position(point, widths[index], side, line_offset);
                let leader = position.leader.map(approximate_line).unwrap_or_default();
                let covers_point = points.iter().enumerate().any(|(other, &centre)| {
                    other != index && label.overlaps(&BoundingBox { centre, size: POINT_CLEARANCE })
                });
                let crosses_label =
                    labels.iter().any(|occupied| leader.iter().any(|dot| dot.overlaps(occupied)));
                let is_free = label.is_inside(frame)
                    && !covers_point
                    && !labels.iter().chain(&leaders).any(|occupied| label.overlaps(occupied))
                    && (may_cross || !crosses_label);
                if is_free {
                    positions[index] = Some(position);
                    labels.push(label);
                    leaders.extend(leader);
                }
            }
        }
    }
    positions
}

/// Returns the position to the right (`side` = 1) or left (-1) of the point, `line_offset` lines lower.
fn build_position(
    [x, y]: [f64; 2],
    width: f64,
    side: f64,
    line_offset: i32,
) -> (LabelPosition, BoundingBox) {
    let distance = if line_offset == 0 { LABEL_DISTANCE } else { 2.0 * LABEL_DISTANCE };
    let near_end = [x + side * distance, y + LABEL_HEIGHT * f64::from(line_offset)];
    let centre = [near_end[0] + side * width / 2.0, near_end[1]];
    let leader = (line_offset != 0).then_some([[x, y], near_end]);
    let anchor = if side > 0.0 { Anchor::Start } else { Anchor::End };
    (
        LabelPosition { near_end, anchor, leader },
        BoundingBox { centre, size: [width, LABEL_HEIGHT] },
    )
}

/// Approximates a line by boxes that are closer together than the height of a label.
fn approximate_line([from, to]: [[f64; 2]; 2]) -> Vec<BoundingBox> {
    let count = (2.0 * (to[1] - from[1]).abs() / LABEL_HEIGHT).round();
    let build_box = |step: usize| BoundingBox {
        centre: [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / count),
        size: [1.0; 2],
    };
    (1..count as usize).map(build_box).collect()
}

struct BoundingBox {
    centre: [f64; 2],
    size: [f64; 2],
}

impl BoundingBox {
    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| {
            let min_distance = f64::midpoint(self.size[axis], other.size[axis]);
            // The tolerance keeps labels on adjacent lines from overlapping through rounding.
            (self.centre[axis] - other.centre[axis]).abs() < min_distance - 1e-6
        })
    }

    fn is_inside(&self, [min, max]: [[f64; 2]; 2]) -> bool {
        (0..2).all(|axis| {
            let half = self.size[axis] / 2.0;
            min[axis] <= self.centre[axis] - half && self.centre[axis] + half <= max[axis]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: [[f64; 2]; 2] = [[0.0, 0.0], [400.0, 300.0]];

    #[test]
    fn label_is_adjacent_on_the_free_side() {
        let positions = position_labels(&[[10.0, 50.0], [390.0, 50.0]], &[40.0; 2], FRAME);
        let actual =
            positions.into_iter().flatten().map(|position| (position.near_end, position.leader));
        assert_eq!(Vec::from_iter(actual), [([17.0, 50.0], None), ([383.0, 50.0], None)]);
    }

    #[test]
    fn leader_line_crosses_labels_if_no_position_is_free() {
        let points = [[100.0, 290.0], [111.0, 290.0], [122.0, 290.0]];
        assert!(position_labels(&points, &[180.0; 3], FRAME).iter().all(Option::is_some));
    }

    #[test]
    fn clustered_points_get_leader_lines() {
        let points = Vec::from_iter((0..8).map(|step| [390.0 - f64::from(step), 290.0]));
        let positions: Vec<LabelPosition> =
            position_labels(&points, &[80.0; 8], FRAME).into_iter().flatten().collect();
        assert_eq!(positions.len(), 8);
        for (index, (position, point)) in positions.iter().zip(points).enumerate() {
            assert_eq!(position.leader.unwrap()[0], point);
            let is_apart = |other: &LabelPosition| {
                (other.near_end[1] - position.near_end[1]).abs() >= LABEL_HEIGHT
            };
            assert!(positions[..index].iter().all(is_apart), "{index}");
        }
    }
}
