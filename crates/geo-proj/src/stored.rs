//! Serialising a projection as its defining parameters.

/// Serialises a type as its defining parameters, and rebuilds it through its constructor.
macro_rules! stored_as {
    ($type:ty, { $($field:ident: $field_type:ty),* }, $rebuild:expr) => {
        #[cfg(feature = "serde")]
        const _: () = {
            #[derive(serde::Serialize, serde::Deserialize)]
            struct Defining {
                $($field: $field_type),*
            }

            impl serde::Serialize for $type {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    Defining { $($field: self.$field()),* }.serialize(serializer)
                }
            }

            impl<'de> serde::Deserialize<'de> for $type {
                fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let Defining { $($field),* } = Defining::deserialize(deserializer)?;
                    $rebuild($($field),*).map_err(serde::de::Error::custom)
                }
            }
        };
    };
}

pub(crate) use stored_as;
