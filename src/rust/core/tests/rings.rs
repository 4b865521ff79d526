//! Lost rings against spines that were simulated with a known core.

use fishcurves_core::numeric::normal_quantile;
use fishcurves_core::rings::{FirstRing, Losses, Mark, Spine, weigh};
use fishcurves_core::work::{stream, uniform};

/// Spines of ages 1 to 8 that grow by von Bertalanffy towards a radius of 1, each with the number
/// of rings that it lost to a core. `core` gives its radius from that of the spine.
fn simulate(seed: u64, count: usize, core: impl Fn(f64) -> f64) -> (Vec<Spine>, Vec<usize>) {
    let curve = |age: usize| 1.0 - (-0.25 * age as f64).exp();
    let fish = |row: usize| {
        let mut random = stream(seed, 0, row);
        let age = 1 + (8.0 * uniform(&mut random).powf(1.5)) as usize;
        let mut noise = |sd: f64| (sd * normal_quantile(uniform(&mut random))).exp();
        let (vigour, mut radius) = (noise(0.05), 0.0);
        let mut grow = |year: usize| {
            radius += (curve(year + 1) - curve(year)) * vigour * noise(0.07);
            radius
        };
        let radii: Vec<f64> = (0..age).map(&mut grow).collect();
        let hollow = core(grow(age));
        let lost = radii.iter().filter(|&&radius| radius < hollow).count();
        let marks = (1..).zip(&radii[lost..]).map(|(ring, &radius)| Mark { ring, radius });
        (lost < age).then(|| (Spine { marks: marks.collect(), named: false }, lost))
    };
    (0..count).filter_map(fish).unzip()
}

fn spine(radii: &[f64]) -> Spine {
    let marks = (1..).zip(radii).map(|(ring, &radius)| Mark { ring, radius });
    Spine { marks: marks.collect(), named: false }
}

fn likeliest(fish: &Losses) -> usize {
    let by_probability =
        |a: &usize, b: &usize| fish.probability[*a].total_cmp(&fish.probability[*b]);
    (0..fish.probability.len()).max_by(by_probability).expect("a loss")
}

fn share_right(fish: &[Losses], lost: &[usize]) -> f64 {
    let right = fish.iter().zip(lost).filter(|&(fish, &lost)| likeliest(fish) == lost);
    right.count() as f64 / lost.len() as f64
}

fn assert_distributions(fish: &[Losses], most: usize) {
    for one in fish {
        assert_eq!((one.probability.len(), one.p_value.len()), (most + 1, most + 1));
        assert!((one.probability.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        assert!(one.probability.iter().chain(&one.p_value).all(|p| (0.0..=1.0).contains(p)));
    }
}

#[test]
fn known_losses_are_recovered() {
    for (seed, share) in [(1, 0.0), (2, 0.35), (3, 0.5)] {
        let (spines, lost) = simulate(seed, 200, |radius| share * radius);
        assert_eq!(lost.iter().filter(|&&lost| lost > 0).count() > 40, share > 0.0);
        let weighed = weigh(&spines, 3).expect("a fit");
        assert_distributions(&weighed.fish, 3);
        assert!(share_right(&weighed.fish, &lost) > 0.97, "a core of {share}");
        assert_eq!(weighed.first_ring, FirstRing::Clear);
    }
}

#[test]
fn named_fish_have_lost_nothing() {
    let (mut spines, lost) = simulate(4, 200, |radius| 0.5 * radius);
    for (spine, &lost) in spines.iter_mut().zip(&lost).step_by(2) {
        spine.named = lost == 0;
    }
    let fish = weigh(&spines, 3).expect("a fit").fish;
    assert!(
        fish.iter().zip(&spines).all(|(fish, spine)| !spine.named || fish.probability[0] == 1.0)
    );
    assert!(share_right(&fish, &lost) > 0.97);
}

#[test]
fn a_first_ring_that_every_fish_lost_is_not_called_clear() {
    let (spines, lost) = simulate(5, 200, |_| 0.3);
    assert!(lost.iter().all(|&lost| lost > 0));
    assert_ne!(weigh(&spines, 3).expect("a fit").first_ring, FirstRing::Clear);
}

#[test]
fn the_unit_and_the_order_of_the_fish_do_not_matter() {
    let (mut spines, _) = simulate(6, 80, |radius| 0.4 * radius);
    let before = weigh(&spines, 2).expect("a fit").fish;
    spines.reverse();
    spines.iter_mut().flat_map(|spine| &mut spine.marks).for_each(|mark| mark.radius *= 25.4);
    let after = weigh(&spines, 2).expect("a fit").fish;
    for (before, after) in before.iter().zip(after.iter().rev()) {
        assert!(
            before.probability.iter().zip(&after.probability).all(|(a, b)| (a - b).abs() < 1e-8)
        );
    }
}

#[test]
fn odd_radii_get_a_small_p_value() {
    let (mut spines, _) = simulate(7, 100, |_| 0.0);
    spines.push(spine(&[0.05, 0.7, 0.71]));
    let mut fish = weigh(&spines, 2).expect("a fit").fish;
    assert!(fish.pop().expect("the odd fish").p_value.iter().all(|&p| p < 1e-3));
    assert!(fish.iter().all(|fish| fish.p_value[0] > 1e-3));
}

#[test]
fn identical_fish_have_lost_nothing() {
    for most in [1, 20] {
        let fish = weigh(&vec![spine(&[1.0, 2.0]); 6], most).expect("a fit").fish;
        assert_distributions(&fish, most);
        assert!(fish.iter().all(|fish| likeliest(fish) == 0));
    }
}

#[test]
fn malformed_input_is_refused() {
    let (spines, _) = simulate(8, 20, |_| 0.0);
    let numbered = |rings: &[usize]| Spine {
        marks: rings.iter().map(|&ring| Mark { ring, radius: 1.0 }).collect(),
        named: false,
    };
    let radii = [&[][..], &[f64::NAN], &[-1.0], &[1.0, f64::INFINITY]].map(spine);
    let rings = [&[0, 1][..], &[2, 1], &[1, 1], &[usize::MAX]].map(numbered);
    for bad in radii.into_iter().chain(rings) {
        assert!(weigh(&[&spines[..], &[bad]].concat(), 2).is_none());
    }
    assert!(weigh(&spines, 0).is_none() && weigh(&spines, usize::MAX).is_none());
    assert!(weigh(&[], 2).is_none());
    assert!(weigh(&vec![spine(&[1.0]); 9], 2).is_none());
    assert!(weigh(&vec![numbered(&[2, 3]); 9], 2).is_none());
}
