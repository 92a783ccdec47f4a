//! The jobs whose answer is boxes.

use std::time::Instant;

use icsp::LoadedModel;
use icsp_runtime::{Kind, Verdict};
use icsp_solver::propagate::contract_until;
use icsp_solver::{
    Boxes,
    jobs::{self},
};

use crate::arguments::{Cover, Search};
use crate::clock::Clock;
use crate::exit::{self, Ending};
use crate::picture::Picture;
use crate::report::{self, Answer, Focus, Form};
use crate::watch::{self, watch};
use crate::{input, messages};

pub fn contract(call: &Cover) -> Ending {
    answer(call, Focus::Boxes, |model, clock| {
        let (alarm, start) = (clock.alarm(watch::interrupt()), Instant::now());
        let mut bounds = model.bounds().to_vec();
        let verdict = contract_until(&model.compiled().tables(), &mut bounds, &|| {
            alarm.has_rung()
        });
        let seconds = start.elapsed().as_secs_f64();
        watch::finish();
        let mut boxes = Boxes::new(model.unknowns().len());
        match verdict {
            Some(Verdict::Infeasible) => {}
            Some(Verdict::Satisfied) => boxes.push(Kind::Inner, &bounds),
            Some(Verdict::Unknown) => boxes.push(Kind::Undecided, &bounds),
            None => boxes.push(Kind::Pending, &bounds),
        }
        Answer {
            boxes,
            seconds,
            stop: verdict.is_none().then(|| alarm.cause()),
            visited: 1,
        }
    })
}

pub fn search(call: &Search, job: jobs::Job, focus: Focus) -> Ending {
    answer(&call.cover, focus, |model, clock| {
        let tables = model.compiled().tables();
        let run = |options: &_| jobs::collect(job, &tables, model.bounds(), options);
        let ((boxes, outcome), seconds) = watch(clock.limit(call.options()), run);
        Answer {
            boxes,
            seconds,
            stop: outcome.stop,
            visited: outcome.visited,
        }
    })
}

fn answer(call: &Cover, focus: Focus, work: impl FnOnce(&LoadedModel, &Clock) -> Answer) -> Ending {
    let (clock, form) = (
        Clock::start(call.limits.timeout),
        Form::of(call.json, call.csv),
    );
    let Some((source, model)) = input::load(&call.input, &clock)? else {
        return report::unread(form, None);
    };
    let title = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let plan = |path| Picture::plan(path, call.axes.as_deref(), model.unknowns(), title);
    let picture = call.plot.as_deref().map(plan).transpose()?;
    let answer = work(&model, &clock);
    // A picture that cannot be written must not cost the answer, nor a closed pipe the picture.
    let drawn = picture.map_or(Ok(()), |picture| picture.draw(&answer.boxes));
    report::print(|out| match form {
        Form::Json => report::json::write(out, model.unknowns(), &answer, |_| Ok(())),
        Form::Csv => report::csv::write(out, model.unknowns(), &answer.boxes),
        Form::Text => report::text::write(out, &model, &answer, focus),
    })?;
    exit::abandon(model);
    // A row has no place to say so.
    if let Some(stop) = answer.stop.filter(|_| call.csv) {
        messages::warn(&format!("the search stopped, because {stop}"));
    }
    drawn.map(|()| answer.status())
}
