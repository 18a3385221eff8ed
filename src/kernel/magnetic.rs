//! Magnetic fields: the Biot-Savart law, and the virtual-casing principle.

use super::factor::{CURL, Factor, Origin, Pole, VECTOR, for_each_axis, unit};
use super::formula::{Coupling, Formula, Pair, Signature, couple};
use crate::vector::{axpy, scale};

/// The density crossed with the vector in channels 0 to 2, and then the density times minus channel 3.
const COUPLINGS: [Coupling; 9] = [
    couple(0, 1, 2, 1.0),
    couple(0, 2, 1, -1.0),
    couple(1, 2, 0, 1.0),
    couple(1, 0, 2, -1.0),
    couple(2, 0, 1, 1.0),
    couple(2, 1, 0, -1.0),
    couple(0, 0, 3, -1.0),
    couple(1, 1, 3, -1.0),
    couple(2, 2, 3, -1.0),
];

/// g1 j × d, which is 4π curl S.
pub struct BiotSavart;

impl Formula for BiotSavart {
    const SIGNATURE: Signature = Signature {
        inputs: 3,
        outputs: 3,
        channels: 3,
        couplings: COUPLINGS.split_at(6).0,
        lowest: -2,
        harmonics: 1,
        parity: -1.0,
        at_source: &CURL,
        at_target: &VECTOR,
        ..Signature::BASE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        pair.radial(1) * pair.offset(c)
    }
}

/// B × (n × d) - B d·n = n B·d - d B·n - B d·n, as a dipole for each component.
static CASING: Factor = Factor {
    fields: 3,
    has_slopes: true,
    origin: Origin::Any,
    poles: |site, c| {
        let n = site.normal;
        for_each_axis(|i| Pole::of_slope(axpy(unit(c), n[i], axpy(unit(i), -n[c], scale(n, -unit(c)[i])))))
    },
};

/// 4π (∇G n·B - ∇G × (n × B)) = g1 (B × (n × d) - B d·n).
pub struct VirtualCasing;

impl Formula for VirtualCasing {
    const SIGNATURE: Signature = Signature {
        channels: 4,
        waves: false,
        couplings: &COUPLINGS,
        source_normal: true,
        jump: 0.5,
        at_source: &CASING,
        ..BiotSavart::SIGNATURE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        if c == 3 {
            return pair.radial(1) * pair.along_source_normal();
        }
        let a = (c + 1) % 3;
        let b = (c + 2) % 3;
        pair.radial(1) * (pair.source_normal(a) * pair.offset(b) - pair.source_normal(b) * pair.offset(a))
    }
}
