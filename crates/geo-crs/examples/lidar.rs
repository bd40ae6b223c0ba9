//! A lidar pipeline: records are converted where they lie, and the scanner's covariance goes along.

use std::error::Error;

use geo_crs::{Strided, Transformer};

fn main() -> Result<(), Box<dyn Error>> {
    let to_utm = Transformer::new("EPSG:4979", "EPSG:32633")?;

    // Synthetic returns: longitude, latitude, height and intensity.
    let mut records = [
        13.405, 52.52, 75.0, 1200.0, 13.405_01, 52.520_01, 75.2, 980.0,
    ];
    let jacobian = to_utm.jacobian([records[0], records[1], records[2]])?;
    if let Err(error) = to_utm.forward_batch(&mut Strided::<_, 3>::new(&mut records, 4)) {
        // The other returns are converted all the same.
        for (index, cause) in error.failures() {
            eprintln!("return {index} is left out: {cause}");
        }
    }

    let east_north_up = [[4e-4, 0.0, 0.0], [0.0, 1e-4, 0.0], [0.0, 0.0, 9e-4]];
    println!(
        "{records:.3?}\non the grid's axes: {:.7?}",
        jacobian.covariance(east_north_up)
    );
    assert_eq!(
        format!("{:.2?}", &records[..4]),
        "[391779.26, 5820072.16, 75.00, 1200.00]",
        "as PROJ has it"
    );
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn Error>> {
    main()
}
