//! The jobs whose answer is boxes.

use std::time::Instant;

use icsp_compiler::file::LoadedModel;
use icsp_runtime::search::{self, Boxes};
use icsp_runtime::{Kind, Verdict};

use crate::arguments::{Cover, Search};
use crate::exit::Ending;
use crate::picture::Picture;
use crate::report::{self, Answer, Focus};
use crate::watch::watch;
use crate::{input, messages};

pub fn contract(call: &Cover) -> Ending {
    answer(call, Focus::Boxes, |model| {
        let start = Instant::now();
        let verdict = model.contract();
        let seconds = start.elapsed().as_secs_f64();
        let mut boxes = Boxes::new(model.unknowns().len());
        match verdict {
            Verdict::Infeasible => {}
            Verdict::Satisfied => boxes.push(Kind::Inner, model.bounds()),
            Verdict::Unknown => boxes.push(Kind::Undecided, model.bounds()),
        }
        Answer {
            boxes,
            seconds,
            stop: None,
            visited: 1,
        }
    })
}

pub fn search(call: &Search, job: search::Search, focus: Focus) -> Ending {
    answer(&call.cover, focus, |model| {
        let tables = model.compiled().tables();
        let run = |options: &_| search::collect(job, &tables, model.bounds(), options);
        let ((boxes, outcome), seconds) = watch(call.options(), run);
        Answer {
            boxes,
            seconds,
            stop: outcome.stop,
            visited: outcome.visited,
        }
    })
}

fn answer(call: &Cover, focus: Focus, work: impl FnOnce(&mut LoadedModel) -> Answer) -> Ending {
    let (source, mut model) = input::load(&call.input)?;
    let title = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let plan = |path| Picture::plan(path, call.axes.as_deref(), model.unknowns(), title);
    let picture = call.plot.as_deref().map(plan).transpose()?;
    let answer = work(&mut model);
    // A picture that cannot be written must not cost the answer, nor a closed pipe the picture.
    let drawn = picture.map_or(Ok(()), |picture| picture.draw(&answer.boxes));
    report::print(|out| match (call.json, call.csv) {
        (true, _) => report::json::write(out, model.unknowns(), &answer, |_| Ok(())),
        (_, true) => report::csv::write(out, model.unknowns(), &answer.boxes),
        _ => report::text::write(out, &model, &answer, focus),
    })?;
    // A row has no place to say so.
    if let Some(stop) = answer.stop.filter(|_| call.csv) {
        messages::warn(&format!("the search stopped, because {stop}"));
    }
    drawn.map(|()| answer.status())
}
