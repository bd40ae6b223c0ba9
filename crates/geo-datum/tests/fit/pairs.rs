//! A pair keeps whatever it is told, in whichever order.

use geo_datum::Metres;
use geo_datum::fit::{Accuracy, Pair, Side};

fn bare() -> Pair {
    Pair::new([1.0, 2.0, 3.0], [4.0, 5.0, 6.0])
}

fn accuracies() -> [Accuracy; 6] {
    [
        Accuracy::Unstated,
        Accuracy::Weight(2.0),
        Accuracy::Weight(-2.0),
        Accuracy::sigma(Metres(2.0)),
        Accuracy::sigma(Metres(0.0)),
        Accuracy::Sigmas([1.0, 1.0, 2.0].map(Metres)),
    ]
}

#[test]
fn only_the_last_accuracy_of_a_side_counts() {
    for first in accuracies() {
        for last in accuracies() {
            let once = bare().with_accuracy(Side::Target, first.clone());
            let twice = once.clone().with_accuracy(Side::Target, last.clone());
            assert_eq!(twice == once, first == last);
            assert_eq!(twice, bare().with_accuracy(Side::Target, last));
        }
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_pair_is_stored_as_the_first_release_stored_it() {
    use serde_json::{from_value, json, to_value};
    let up = geo_datum::Cartesian::new(0.0, 0.0, 1.0);
    for accuracy in accuracies() {
        let pair = bare()
            .as_check_point()
            .with_unknown_height(Side::Source, up)
            .with_accuracy(Side::Source, accuracy.clone());
        let stored = json!({
            "source": pair.source(),
            "target": pair.target(),
            "source_accuracy": accuracy,
            "target_accuracy": "unstated",
            "unknown_height": [Side::Source, up],
            "check": true,
        });
        assert_eq!(to_value(&pair).unwrap(), stored);
        assert_eq!(from_value::<Pair>(stored).unwrap(), pair);
    }
}
