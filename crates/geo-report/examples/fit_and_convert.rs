//! The README's fit and conversion, as library calls. Run it from the repository's root.

use geo_workflow::{ConvertJob, Error, FitJob, Output, Points};

fn main() -> Result<(), Error> {
    let file = |name| Points::file(format!("testdata/sk42-wgs84/{name}.csv"));
    let outcome = FitJob::new(file("sk42-gk7"), file("wgs84"))
        .systems("sk42/gk7", "wgs84")
        .reject_blunders()
        .run()?;
    println!("{}", geo_report::Text::new(&outcome));

    let output = Output::writer("standard output", std::io::stdout());
    let converted = ConvertJob::new("wgs84", "sk42/gk7").run(file("wgs84"), output)?;
    for diagnostic in converted.diagnostics() {
        eprintln!("{}: {diagnostic}", diagnostic.level());
    }
    Ok(())
}
