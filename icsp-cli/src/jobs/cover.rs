//! The jobs whose answer is boxes.

use icsp::{Job, Options};

use crate::arguments::{Cover, Search};
use crate::clock::Clock;
use crate::exit::{self, Ending};
use crate::picture::Picture;
use crate::report::{self, Answer, Form};
use crate::watch::watch;
use crate::{input, messages};

pub fn contract(call: &Cover) -> Ending {
    answer(call, Job::Contract, Options::default())
}

pub fn search(call: &Search, job: Job) -> Ending {
    answer(&call.cover, job, call.options())
}

fn answer(call: &Cover, job: Job, options: Options) -> Ending {
    let clock = Clock::start(call.limits.timeout);
    let form = Form::of(call.json, call.csv);
    let Some((source, model)) = input::timed(&call.input, &clock, input::load)? else {
        return report::unread(form, None);
    };
    let title = source.name().rsplit(['/', '\\']).next().unwrap_or_default();
    let plan = |path| Picture::plan(path, call.axes.as_deref(), &model, title);
    let picture = call.plot.as_deref().map(plan).transpose()?;
    let ((boxes, outcome), seconds) =
        watch(clock.limit(options), |options| model.run(job, options));
    let answer = Answer {
        boxes,
        seconds,
        stop: outcome.stop,
        visited: outcome.visited,
    };
    // A picture that cannot be written must not cost the answer, nor a closed pipe the picture.
    let drawn = picture.map_or(Ok(()), |picture| picture.draw(&answer.boxes));
    report::print(|out| match form {
        Form::Json => report::json::write(out, model.unknowns(), &answer, |out| {
            report::json::outliers(out, &model, &answer)
        }),
        Form::Csv => report::csv::write(out, model.unknowns(), &answer.boxes),
        Form::Text => report::text::write(out, &model, &answer, job),
    })?;
    exit::abandon(model);
    // A row has no place to say so.
    if let Some(stop) = answer.stop.filter(|_| call.csv) {
        messages::warn(&format!("the search stopped, because {stop}"));
    }
    drawn.map(|()| answer.status())
}
