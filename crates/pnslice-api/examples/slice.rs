//! Slices a net through the library: `slice NET PLACES [PLUGIN...]`.

use pnslice_api::{Algorithms, Job, Model, Output, Plugins, Question, ReadOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [net, places, libraries @ ..] = &arguments[..] else {
        return Err("usage: slice NET PLACES [PLUGIN...]".into());
    };
    let algorithms = Algorithms::load(&Plugins::default().with_libraries(libraries))?;
    let model = Model::open(net, &ReadOptions::default())?;
    let question = Question::Places(model.places(places)?);

    let mut report = Job::new(&model, &algorithms, question).run(&())?;
    report.write(&Output::folder("output"))?;
    println!("{}", report.answer());
    for row in report.rows() {
        println!("{}: {} {:?}", row.algorithm, row.status(), row.files);
    }
    Ok(())
}
