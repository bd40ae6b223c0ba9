//! A data service: each request names a system, and gets a parcel and its bounds in that system.

use std::collections::HashMap;
use std::error::Error;

use geo_crs::geo_types::{Polygon, polygon};
use geo_crs::{Crs, Transformer};

/// A transformer is set up once for each system that is asked for.
#[derive(Default)]
struct Service(HashMap<Crs, Transformer>);

impl Service {
    fn answer(
        &mut self,
        request: &str,
        parcel: &Polygon,
    ) -> Result<(Polygon, [f64; 4]), Box<dyn Error>> {
        let target: Crs = serde_json::from_str(request)?;
        if !self.0.contains_key(&target) {
            self.0
                .insert(target.clone(), Transformer::new("EPSG:4326", &target)?);
        }
        let transformer = &self.0[&target];
        Ok((
            transformer.forward_geometry(parcel)?,
            transformer.forward_bounds(TILE)?,
        ))
    }
}

/// West, south, east and north.
const TILE: [f64; 4] = [13.4, 52.5, 13.5, 52.6];

fn main() -> Result<(), Box<dyn Error>> {
    let parcel = polygon![(x: 13.405, y: 52.52), (x: 13.406, y: 52.52), (x: 13.406, y: 52.521)];
    let (plot, bounds) = Service::default().answer(r#""EPSG:32633""#, &parcel)?;
    println!("{plot:.2?} lies within {bounds:.0?}");
    assert_eq!(
        format!("{:.2}", plot.exterior()[0].x),
        "391779.26",
        "as PROJ has it"
    );
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn Error>> {
    main()
}
