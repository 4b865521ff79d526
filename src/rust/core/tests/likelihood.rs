//! Collapsing and distributions against independent calculations.

use fishcurves_core::likelihood::{Classes, Column, Layout, Observation, Sample, Tally};
use fishcurves_core::numeric::{student_cdf, student_quantile};
use fishcurves_core::work::{self, stream, uniform};

/// Simulated fish, with a gap after every third year.
fn fish(limits: [f64; 2]) -> Vec<Observation> {
    let mut random = stream(2, 0, 0);
    let one = |i: u32| {
        let x = f64::from(1 + i % 9);
        let y = 60.0 - 40.0 * (-0.3 * x).exp() + 8.0 * (uniform(&mut random) - 0.5);
        Observation { limits, year: f64::from(i + i / 3), ..Observation::new(x, y) }
    };
    (0..60).map(one).collect()
}

#[test]
fn collapsed_squares_are_those_of_the_fish_even_far_from_zero() {
    let far: Vec<Observation> = fish(Observation::UNLIMITED)
        .iter()
        .map(|one| Observation { y: one.y + 1e9, ..*one })
        .collect();
    let direct: f64 = far.iter().map(|one| (one.y - 1e9 - 5.0 * one.x).powi(2)).sum();
    let classes = Classes::collapse(&Sample::Listed(far.into()), false, Layout::ByX, false);
    let collapsed = classes.squares_about(classes.points.iter().map(|point| 1e9 + 5.0 * point.x));
    assert_eq!(classes.points.len(), 9);
    assert!((collapsed / direct - 1.0).abs() < 1e-7);
}

#[test]
fn a_tally_of_picks_equals_collapsing_them() {
    let singles = [fish([25.0, 63.0]), fish(Observation::UNLIMITED)].concat();
    let picks: Vec<u32> = (0..200).map(|i| i * i % 113).collect();
    for logs in [false, true] {
        let picked = Sample::Listed(picks.iter().map(|&i| singles[i as usize]).collect());
        let (own, direct) = (
            Tally::new(&singles, logs, false).collapse(&picks),
            Classes::collapse(&picked, logs, Layout::ByX, false),
        );
        assert_eq!(own.classes.len(), direct.classes.len());
        assert!((own.constant - direct.constant).abs() < 1e-9);
        for (a, b) in own.classes.iter().zip(&direct.classes) {
            assert_eq!((a.count, a.limits), (b.count, b.limits));
            assert!((a.mean - b.mean).abs() + (a.squares - b.squares).abs() < 1e-9);
        }
    }
}

#[test]
fn an_extent_sees_every_value() {
    for place in 0..19 {
        let mut values = [3; 19];
        (values[place], values[(place + 7) % 19], values[(place + 9) % 19]) = (-4, 8, i32::MIN);
        assert_eq!(Column::Integer(&values).extent(19), ([-4.0, 8.0], true));
    }
    assert_eq!(Column::Real(&[2.0, f64::INFINITY]).extent(2), ([2.0, f64::INFINITY], false));
}

#[test]
fn student_quantiles_match_tables_and_invert_the_distribution() {
    for (df, expected) in [(1.0, 12.706_204_736), (5.0, 2.570_581_836), (30.0, 2.042_272_456)] {
        assert!((student_quantile(0.975, df) - expected).abs() < 1e-8);
    }
    for df in [2.0, 7.5, 1e3, 1e5, 1e10, f64::INFINITY] {
        for p in [1e-9, 0.01, 0.4, 0.9] {
            assert!((student_cdf(student_quantile(p, df), df) / p - 1.0).abs() < 1e-7, "{df} {p}");
        }
    }
}

#[test]
fn work_comes_back_in_order_and_stops_when_asked() {
    assert_eq!(work::map(3, 50, |i| i * i), (0..50).map(|i| i * i).collect::<Vec<_>>());
    let endless = |_| std::iter::repeat(()).take_while(|()| !work::stopped()).count();
    assert!(work::watched(|_| true, || work::map(2, 4, endless)).is_none());
    assert_eq!(work::watched(|_| false, work::stopped), Some(false));
}
