use std::fmt::Debug;

use fastrand::Rng;
use geo_rotation::{Conformality, Quaternion, Rotation, Sense, Sequence};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{from_str, to_string};

#[track_caller]
fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(from_str::<T>(&to_string(&value).unwrap()).unwrap(), value);
}

#[test]
fn values_read_back_bit_for_bit() {
    let mut rng = Rng::with_seed(10);
    for _ in 0..1000 {
        let rotation = crate::random_rotation(&mut rng);
        check(rotation);
        check(rotation.inverted());
        check(rotation.quaternion());
        check(rotation.euler(Sequence::Zxz, Sense::Passive));
        check(Conformality::of(rotation.matrix()).unwrap());
    }
}

#[test]
fn broken_invariants_are_refused() {
    assert!(from_str::<Rotation>("[[1,0,0],[0,1,0],[0,0,-1]]").is_err());
    assert!(from_str::<Quaternion>(r#"{"w":0,"x":0,"y":0,"z":0}"#).is_err());
    assert!(from_str::<Conformality>(r#"{"plane":[[1,1],[1,1]]}"#).is_err());
}
