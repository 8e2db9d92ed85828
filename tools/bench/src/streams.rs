//! A stream of 64 KiB chunks against the same search in memory.

use std::hint::black_box;

use orbit_regex::bytes::FallibleRegex;
use orbit_regex::{CaptureLocations, Piece, Pieces};

use crate::Result;
use crate::engines::{self, orbit_builder};
use crate::table::{figure, median, print_header};
use crate::timing::{Clock, Effort, Job, best_seconds};
use crate::workload::{Answer, Model, Workload};

const CHUNK: usize = 64 << 10;

pub fn run(workloads: &[Workload], effort: Effort) -> Result<()> {
    print_header("Streams", &["workload", "in memory, MB/s", "stream, MB/s", "times as long"]);
    let mut ratios = Vec::new();
    for workload in workloads.iter().filter(|it| matches!(it.model, Model::Count | Model::Scan)) {
        let Workload { name, model, pattern, haystack, answer } = workload;
        let mut whole = engines::compile_orbit(pattern)?;
        let regex = orbit_builder(pattern).build_fallible()?;
        let found = streamed(&regex, *model, haystack)?;
        if found != *answer {
            return Err(format!("{name}: a stream gives {found:?}, not {answer:?}").into());
        }
        let mut jobs: [Job<'_>; 2] = [
            Box::new(|| drop(black_box(whole.run(*model, haystack, &[])))),
            Box::new(|| drop(black_box(streamed(&regex, *model, haystack)))),
        ];
        let seconds = best_seconds(&mut jobs, Clock::Processor, effort);
        let [in_memory, stream] =
            [0, 1].map(|job| figure(haystack.len() as f64 / seconds[job] / 1e6));
        let ratio = seconds[1] / seconds[0];
        println!("| {name} | {in_memory} | {stream} | {} |", figure(ratio));
        ratios.push(ratio);
    }
    let worst = ratios.iter().copied().reduce(f64::max);
    println!(
        "| median | | | {} |\n| worst | | | {} |",
        figure(median(ratios.into_iter())),
        figure(worst)
    );
    Ok(())
}

fn streamed(regex: &FallibleRegex, model: Model, text: &[u8]) -> Result<Answer> {
    let (mut stream, mut sum) = (regex.stream_matches(), Answer::default());
    let mut groups = (model == Model::Scan).then(|| regex.capture_locations());
    for chunk in text.chunks(CHUNK) {
        sum = sum + tally(stream.feed(chunk), groups.as_mut())?;
    }
    Ok(sum + tally(stream.finish(), groups.as_mut())?)
}

fn tally(mut pieces: Pieces<'_>, mut groups: Option<&mut CaptureLocations>) -> Result<Answer> {
    let mut sum = Answer::default();
    while let Some(piece) = pieces.next_piece()? {
        let Piece::Match(found) = piece else { continue };
        let bytes = match &mut groups {
            Some(groups) => {
                found.captures_read(groups)?;
                engines::group_bytes(groups.len(), |group| groups.get(group))
            }
            None => found.as_bytes().len(),
        };
        sum = sum + Answer::one(bytes);
    }
    Ok(sum)
}
